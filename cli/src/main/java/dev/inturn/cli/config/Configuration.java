package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.process.Environment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a command line asks for.
 *
 * @param remote the hosts, if there are any
 */
public record Configuration(
    CommandConfig command,
    InputConfig input,
    BatchConfig batch,
    JobConfig jobs,
    FailureConfig failure,
    OutputConfig output,
    LogConfig log,
    @Nullable RemoteConfig remote,
    Set<Rule> rules) {
  /** Reads and checks every value. */
  public static Configuration of(CommandLine line, Environment environment) {
    RemoteConfig remote = RemoteConfig.of(line, environment);
    InputConfig input = InputConfig.of(line, remote);
    return new Configuration(
        CommandConfig.of(line, environment),
        input,
        input.list() != null ? BatchConfig.of(line) : BatchConfig.NONE,
        JobConfig.of(line),
        FailureConfig.of(line),
        OutputConfig.of(line, environment),
        LogConfig.of(line),
        remote,
        rules(line));
  }

  private static Set<Rule> rules(CommandLine line) {
    Set<Rule> rules = new HashSet<>(line.isGnu() ? List.of(Rule.values()) : List.of());
    if (line.value(Option.UNGROUP, Option.LINE_BUFFER, Option.TTY) != null) {
      rules.remove(Rule.HALT_DROPS_THE_OUTPUT_OF_ENDED_JOBS);
    }
    return rules;
  }

  /** Tells whether a rule holds for this run. */
  public boolean follows(Rule rule) {
    return rules.contains(rule);
  }

  /** Tells whether a job that is stopped leaves no output. */
  public boolean dropsStoppedJobs() {
    return failure.halt().now() && follows(Rule.HALT_DROPS_THE_OUTPUT_OF_ENDED_JOBS);
  }

  /** Tells whether an attempt's output is held until it is known to be the last. */
  public boolean holdsAttempts() {
    return failure.attempts() > 1
        || jobs.waits().leastFreeMemory() > 0
        || dropsStoppedJobs()
        || (remote != null && remote.logins().size() > 1 && !remote.eachRunsAll());
  }
}
