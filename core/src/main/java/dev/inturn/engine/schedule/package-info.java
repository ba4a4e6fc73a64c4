/** The choice of the job that starts next, and the calling of workers. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.schedule;
