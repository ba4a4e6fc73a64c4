package dev.inturn.micrometer;

import static java.util.Objects.requireNonNull;

import dev.inturn.ContextCarrier;
import dev.inturn.JobListener;
import dev.inturn.JobReport;
import dev.inturn.RunInfo;
import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import io.micrometer.core.instrument.MeterRegistry;

/**
 * Connects runs to Micrometer.
 *
 * <pre>{@code
 * Jobs.atMost(16).named("fetch")
 *     .listener(MicrometerJobs.metrics(registry))
 *     .context(MicrometerJobs.context())
 * }</pre>
 *
 * @since 1.1
 */
public final class MicrometerJobs {
  private MicrometerJobs() {}

  /**
   * Returns a listener that keeps these meters. Each has the tag {@code name}, from {@link
   * dev.inturn.Jobs#named}, and runs of one name share them.
   *
   * <ul>
   *   <li>The timers {@code inturn.job.queued}, {@code inturn.job.running} and {@code
   *       inturn.job.waiting} get the times of each {@link JobReport}. Their tag {@code outcome} is
   *       {@code success}, {@code failure} or {@code cancelled}.
   *   <li>The counter {@code inturn.job.retries} counts the attempts that were retried, {@code
   *       inturn.job.hedges} the copies that were started, and {@code inturn.job.hedge.wins} the
   *       jobs whose result came from a copy.
   *   <li>The gauge {@code inturn.jobs.queued} shows the jobs that wait to start, {@code
   *       inturn.jobs.running} those that run, and {@code inturn.jobs.waiting} those that have
   *       finished and wait for their turn.
   *   <li>The gauge {@code inturn.limiter.size} shows the limit of each limiter. Its tag {@code
   *       limiter} is the position, from 0, in the latest run that had a limiter there.
   * </ul>
   */
  public static JobListener metrics(MeterRegistry registry) {
    requireNonNull(registry, "registry");
    return new JobListener() {
      @Override
      public JobListener forRun(RunInfo run) {
        return new RunMeters(registry, run);
      }
    };
  }

  /**
   * Returns a carrier of every thread-local that has an accessor in Micrometer's global {@code
   * ContextRegistry}, such as the current observation.
   */
  public static ContextCarrier context() {
    ContextSnapshotFactory snapshots = ContextSnapshotFactory.builder().clearMissing(true).build();
    return () -> {
      ContextSnapshot snapshot = snapshots.captureAll();
      return snapshot::setThreadLocals;
    };
  }
}
