package dev.inturn.cli.joblog;

import dev.inturn.cli.job.Job;
import dev.inturn.cli.text.CommandError;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The jobs that earlier runs have done. Each can be claimed by one job of this run. */
final class LoggedJobs {
  private final boolean rerunFailed;

  /** For each command, how many of its occurrences have succeeded. */
  private final Map<String, Integer> successes = new HashMap<>();

  /** For each command, the numbers of the jobs that failed and have not succeeded since. */
  private final Map<String, Set<Long>> failures = new HashMap<>();

  /** The latest line of each job that read standard input, where only the number tells which. */
  private final Map<Long, LogLine> blocks = new HashMap<>();

  LoggedJobs(boolean rerunFailed) {
    this.rerunFailed = rerunFailed;
  }

  void add(LogLine line) {
    if (line.sent() > 0) {
      blocks.put(line.sequence(), line);
    } else if (line.failed()) {
      failures.computeIfAbsent(line.command(), _ -> new HashSet<>()).add(line.sequence());
    } else {
      successes.merge(line.command(), 1, Integer::sum);
      Set<Long> failed = failures.get(line.command());
      if (failed != null) {
        failed.remove(line.sequence());
      }
    }
  }

  /** Tells whether the job has been done under this text. */
  boolean claim(Job job, String text) {
    String command = LogLine.oneLine(text);
    if (job.isPiped()) {
      return isDone(job, command);
    }
    int succeeded = successes.getOrDefault(command, 0);
    if (succeeded > 0) {
      successes.put(command, succeeded - 1);
      return true;
    }
    Set<Long> failed = failures.get(command);
    return !rerunFailed
        && failed != null
        && !failed.isEmpty()
        && failed.remove(failed.iterator().next());
  }

  private boolean isDone(Job block, String command) {
    LogLine line = blocks.get(block.binding.sequence());
    if (line == null || !line.command().equals(command)) {
      return false;
    }
    if (line.sent() != block.sent) {
      throw new CommandError(
          "block "
              + line.sequence()
              + " has "
              + block.sent
              + " bytes, but had "
              + line.sent()
              + " in the job log; resume with the same input and the same --block or -N");
    }
    return !(rerunFailed && line.failed());
  }
}
