/** Runs that read a source, and the terminal calls that consume them. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.pull;
