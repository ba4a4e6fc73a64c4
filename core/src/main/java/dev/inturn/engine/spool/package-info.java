/** Bytes that wait for their turn, in memory or in a file. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.spool;
