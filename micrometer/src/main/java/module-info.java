/** Metrics and context for inturn's jobs. Start at {@link dev.inturn.micrometer.MicrometerJobs}. */
@org.jspecify.annotations.NullMarked
// Micrometer's manifests fix its module names.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.inturn.micrometer {
  requires transitive dev.inturn;
  requires transitive micrometer.core;
  requires context.propagation;
  requires static org.jspecify;

  exports dev.inturn.micrometer;
}
