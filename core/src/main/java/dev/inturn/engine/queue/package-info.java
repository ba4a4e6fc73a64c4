/** The inputs and results of a run, and the wake-ups of its producer and its consumer. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.queue;
