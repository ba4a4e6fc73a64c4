/** The inputs and results of a run, and the choice of the job that starts next. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.schedule;
