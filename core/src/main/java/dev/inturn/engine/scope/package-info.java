/** Which job a thread works for, and what that job gives up while the thread waits. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.scope;
