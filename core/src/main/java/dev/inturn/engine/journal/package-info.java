/** The file of a journal, and a run's use of it. It knows nothing of jobs. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.journal;
