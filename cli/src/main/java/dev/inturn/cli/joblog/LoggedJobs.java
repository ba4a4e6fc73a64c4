package dev.inturn.cli.joblog;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.text.CommandError;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** The jobs that earlier runs have done. Each can be claimed by one job of this run. */
final class LoggedJobs {
  private final boolean rerunFailed;

  /** For each command, how many of its occurrences have succeeded. */
  private final Map<String, Integer> successes = new HashMap<>();

  /** For each command, the jobs that failed and have not succeeded since, by their numbers. */
  private final Map<String, Map<Long, LogLine>> failures = new HashMap<>();

  /** The latest line of each job where only the number tells which it is. */
  private final Map<Long, LogLine> numbered = new HashMap<>();

  LoggedJobs(boolean rerunFailed) {
    this.rerunFailed = rerunFailed;
  }

  void add(LogLine line, boolean byNumber) {
    if (byNumber) {
      numbered.put(line.sequence(), line);
    } else if (line.failed()) {
      failures.computeIfAbsent(line.command(), _ -> new HashMap<>()).put(line.sequence(), line);
    } else {
      successes.merge(line.command(), 1, Integer::sum);
      Map<Long, LogLine> failed = failures.get(line.command());
      if (failed != null) {
        failed.remove(line.sequence());
      }
    }
  }

  /** Tells whether a job with this command has been done. */
  boolean claim(String command, long number) {
    Map<Long, LogLine> failed = failures.get(command);
    if (failed != null && failed.remove(number) != null) {
      return !rerunFailed;
    }
    int succeeded = successes.getOrDefault(command, 0);
    if (succeeded > 0) {
      successes.put(command, succeeded - 1);
      return true;
    }
    return !rerunFailed
        && failed != null
        && !failed.isEmpty()
        && failed.remove(failed.keySet().iterator().next()) != null;
  }

  /** Tells whether the job with this number has been done, with a command that passes a test. */
  boolean isDone(CommandJob job, Predicate<String> isItsCommand) {
    LogLine line = numbered.get(job.binding.sequence());
    if (line == null || !isItsCommand.test(line.command())) {
      return false;
    }
    // GNU parallel logs no size under --pipepart.
    if (line.sent() != job.sent() && line.sent() > 0) {
      throw new CommandError(
          "block "
              + line.sequence()
              + " has "
              + job.sent()
              + " bytes, but had "
              + line.sent()
              + " in the job log; resume with the same input and the same --block, -N and -j");
    }
    return !(rerunFailed && line.failed());
  }

  /** Returns the jobs whose latest attempt has failed, in the order of their numbers. */
  List<LogLine> failed() {
    List<LogLine> failed = new ArrayList<>();
    failures.values().forEach(lines -> failed.addAll(lines.values()));
    numbered.values().stream().filter(LogLine::failed).forEach(failed::add);
    failed.sort(Comparator.comparingLong(LogLine::sequence).thenComparing(LogLine::times));
    return failed;
  }
}
