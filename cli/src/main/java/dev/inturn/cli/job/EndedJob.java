package dev.inturn.cli.job;

/**
 * A job after an attempt.
 *
 * @param host the name of the host that has run it
 * @param endedAt by {@link System#nanoTime}
 * @param received how many bytes it has printed on standard output
 */
public record EndedJob(StartedJob start, String host, long endedAt, long received, JobEnd end)
    implements JobState {
  @Override
  public CommandJob job() {
    return start.job();
  }

  /** Returns how long it has run, over all attempts. */
  public long nanos() {
    return endedAt - start.startedAt();
  }
}
