package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.process.Environment;
import org.jspecify.annotations.Nullable;

/**
 * What a command line asks for.
 *
 * @param gnu whether the command behaves as GNU parallel does
 * @param stream how a stream is split, if jobs get blocks rather than arguments
 * @param remote the hosts, if there are any
 */
public record Configuration(
    boolean gnu,
    CommandConfig command,
    InputConfig input,
    BatchConfig batch,
    @Nullable StreamConfig stream,
    JobConfig jobs,
    FailureConfig failure,
    OutputConfig output,
    LogConfig log,
    @Nullable RemoteConfig remote) {

  /** Reads and checks every value. */
  public static Configuration of(CommandLine line, Environment environment) {
    InputConfig input = InputConfig.of(line);
    StreamConfig stream = StreamConfig.of(line, input);
    return new Configuration(
        line.isGnu(),
        CommandConfig.of(line, environment),
        input,
        stream == null ? BatchConfig.of(line) : BatchConfig.NONE,
        stream,
        JobConfig.of(line),
        FailureConfig.of(line),
        OutputConfig.of(line, environment),
        LogConfig.of(line),
        RemoteConfig.of(line, environment));
  }

  /** Tells whether the jobs are the failed commands of the job log. */
  public boolean retriesFailures() {
    return log.resume() == LogConfig.Resume.RETRY_FAILURES;
  }

  /** Tells whether there is one job for each host, and no inputs. */
  public boolean runsOnceOnEachHost() {
    return remote != null && remote.onceOnEach();
  }

  /** Tells whether a job that is stopped leaves no output, as under GNU parallel's halt. */
  public boolean dropsStoppedJobs() {
    return failure.halt().now() && output.order() == OutputConfig.Order.STANDARD_ERROR_LAST;
  }

  /** Tells whether an attempt's output is held until it is known to be the last. */
  public boolean holdsAttempts() {
    return failure.attempts() > 1
        || jobs.leastFreeMemory() > 0
        || dropsStoppedJobs()
        || (remote != null && remote.logins().size() > 1 && !remote.onceOnEach());
  }
}
