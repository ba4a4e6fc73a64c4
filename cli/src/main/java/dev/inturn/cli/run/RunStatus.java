package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.HaltRule;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Decides when a run ends early, and with what status and last words. */
final class RunStatus {
  private static final int MOST_FAILED_STATUS = 101;
  private static final int MOST_NAMED = 5;

  private final HaltRule halt;
  private final Configuration config;
  private final ProcessSupervisor supervisor;
  private final AbruptEnd abruptEnd;
  private final LongSupplier total;

  // All guarded by this.
  private final TreeMap<Long, String> firstFailures = new TreeMap<>();
  private final Set<String> failedHosts = new HashSet<>();
  private long failed;

  /** The failures that do not count, because their host runs every job and has had one already. */
  private long repeats;

  private long skipped;
  private long missing;
  private long counted;
  private @Nullable JobEnd halting;
  private @Nullable CommandError fault;
  private int signal;
  private boolean readerLeft;
  private boolean cutShort;
  private boolean inputEnded;

  /** The total is asked for only under a percentage, once a job has ended. */
  RunStatus(
      Configuration config, ProcessSupervisor supervisor, AbruptEnd abruptEnd, LongSupplier total) {
    this.halt = config.failure().halt();
    this.config = config;
    this.supervisor = supervisor;
    this.abruptEnd = abruptEnd;
    this.total = total;
  }

  synchronized void ended(EndedJob ended) {
    CommandJob job = ended.job();
    JobEnd ending = ended.end();
    if (ending.cause() == JobEnd.Cause.STOP) {
      cutShort = true;
      return;
    }
    if (ending.failed()) {
      failed++;
      repeats += job.requiredHost == null || failedHosts.add(job.requiredHost) ? 0 : 1;
      missing +=
          ending.cause() == JobEnd.Cause.NO_START && ending.status() == CannotRun.NOT_FOUND ? 1 : 0;
      String name = Bytes.encode(job.label()) + " (" + ending.describe() + ")";
      firstFailures.put(job.binding.sequence(), name);
      if (firstFailures.size() > MOST_NAMED) {
        firstFailures.pollLastEntry();
      }
    }
    if (halting == null
        && halt.counts(ending.failed())
        && halt.isReached(++counted, total.getAsLong())) {
      halting = ending;
      supervisor.stop(halt.now());
    }
  }

  /** Perl code has dropped a job. */
  synchronized void skipped() {
    skipped += config.follows(Rule.SKIPPED_JOB_COUNTS_AS_FAILED) ? 1 : 0;
  }

  /** A job was read and never started. */
  synchronized void dropped() {
    cutShort = true;
  }

  synchronized void inputEnded() {
    inputEnded = true;
  }

  /** A fault in the inputs lets the jobs before it finish, as in a serial loop. */
  synchronized void inputFault(CommandError cause) {
    fault = fault == null && !supervisor.isStopping() ? cause : fault;
  }

  synchronized void fault(CommandError cause) {
    abruptEnd.comes();
    fault = fault == null ? cause : fault;
    supervisor.stop(true);
  }

  synchronized void signalled(int number) {
    abruptEnd.comes();
    signal = signal == 0 ? number : signal;
    supervisor.stop(true);
  }

  /** It counts as a broken pipe only if some job was left undone. */
  synchronized void readerLeft() {
    readerLeft = true;
    supervisor.stop(true);
  }

  synchronized int status() {
    if (signal != 0) {
      return 128 + signal;
    } else if (fault != null) {
      return CommandError.STATUS;
    } else if (halting != null && halt.event() == HaltRule.Event.SUCCESS) {
      return 0;
    } else if (halting != null
        && !halt.percent()
        && (halt.amount() == 1 || !config.follows(Rule.HALT_AT_A_COUNT_GIVES_THE_FAILURES))) {
      return config.follows(Rule.HALT_BY_TIME_OUT_GIVES_255)
              && halting.cause() == JobEnd.Cause.TIME_OUT
          ? CommandError.STATUS
          : halting.status();
    } else if (halting == null && readerLeft && (cutShort || !inputEnded)) {
      return 128 + Signals.PIPE;
    }
    return (int)
        Math.min(
            halt.percent()
                ? Math.ceilDiv(100 * failed, Math.max(1, total.getAsLong()))
                : failed - repeats + skipped,
            MOST_FAILED_STATUS);
  }

  /** Tells whether every job has been read and has ended by itself. */
  synchronized boolean isComplete() {
    return inputEnded && !cutShort && signal == 0 && fault == null;
  }

  /**
   * Returns the lines for standard error.
   *
   * @param oneProgram whether all jobs run one program, whose absence has then been reported
   */
  synchronized List<String> lastWords(boolean oneProgram) {
    List<String> lines = new ArrayList<>();
    if (signal == Signals.PIPE || (readerLeft && status() == 128 + Signals.PIPE)) {
      return lines;
    }
    if (failed > (oneProgram ? missing : 0)
        && (!config.follows(Rule.FAILURES_ARE_NAMED_ONLY_AT_A_HALT)
            || (halting != null && halting.failed()))) {
      long more = failed - firstFailures.size();
      lines.add(
          (failed == 1 ? "1 job failed: " : failed + " jobs failed: ")
              + String.join(", ", firstFailures.values())
              + (more > 0 ? ", and " + more + " more" : "")
              + (halting != null && halting.failed() ? "; halted" : ""));
    }
    if (fault != null) {
      lines.add(fault.getMessage());
    }
    return lines;
  }
}
