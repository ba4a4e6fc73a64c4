/** Metrics and context for inturn's jobs. Start at {@link dev.inturn.micrometer.MicrometerJobs}. */
@org.jspecify.annotations.NullMarked
package dev.inturn.micrometer;
