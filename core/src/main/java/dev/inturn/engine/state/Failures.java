package dev.inturn.engine.state;

import dev.inturn.engine.config.Settings.Description;
import dev.inturn.engine.state.FailureRecord.Failure;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Why a run has ended, and its way to the {@link FailureRecord}. An earlier stage of a pipeline
 * hands its cause on as it is. Only the last stage chooses what is thrown.
 */
public final class Failures {
  /** The index of a failure that belongs to no input. */
  public static final long NO_INPUT = -1;

  private final FailureRecord record;
  private final int stage;

  // Written under the record's lock, as are all that follow.
  private @Nullable Failures earlierStage;
  private volatile @Nullable Failure earliest;
  private boolean concluded;
  private volatile @Nullable Throwable cause;
  private long causeIndex = NO_INPUT;

  /** Whether the cause is a job's, rather than the consumer's or a hook's. */
  private boolean causeIsJobs;

  /** Once the exception is chosen, its index in each stage that it has passed. */
  private @Nullable List<Long> path;

  Failures(Description description, int depth) {
    record = new FailureRecord(description, depth);
    stage = 0;
  }

  Failures(Failures laterStage) {
    record = laterStage.record;
    stage = laterStage.stage + 1;
    laterStage.earlierStage = this;
  }

  public void record(long index, Throwable thrown) {
    synchronized (record) {
      Failure failure = new Failure(stage, index, thrown);
      earliest = earliest == null || earliest.isAfter(failure) ? failure : earliest;
      record.add(failure);
    }
  }

  /** Records what was thrown after a cancel, unless it is an echo. Returns whether it has. */
  public boolean recordUnlessEcho(long index, Throwable thrown) {
    Throwable ending = cause();
    boolean echo =
        (Symptoms.isInterruption(thrown) && !Symptoms.isClosingTimeout(thrown))
            || Symptoms.anyCause(thrown, link -> link == ending);
    if (!echo) {
      record(index, thrown);
    }
    return !echo;
  }

  /** Notes that this failure is about to cancel the jobs above {@code last}. */
  void cancelsAfter(long last, long index, Throwable thrown) {
    synchronized (record) {
      record.cancels(new Failure(stage, index, thrown), last);
    }
  }

  /** Notes that this job is about to be interrupted, or its future cancelled. */
  public void interrupts(long index) {
    synchronized (record) {
      record.interrupts(stage, index);
    }
  }

  /** Returns the failure of this stage's earliest input, if there is one. */
  public @Nullable Throwable earliest() {
    Failure first = earliest;
    return first == null ? null : first.thrown();
  }

  /** As {@link #conclude}, with the failure of the earliest input if there is one. */
  boolean concludeWithEarliest() {
    Failure first = earliest;
    return first == null ? conclude(null, NO_INPUT) : conclude(first.thrown(), first.index());
  }

  /** Sets what has ended the run, or that nothing went wrong. Returns false if that is known. */
  boolean conclude(@Nullable Throwable thrown, long index) {
    synchronized (record) {
      if (concluded) {
        return false;
      }
      concluded = true;
      cause = thrown;
      causeIndex = index;
      causeIsJobs = index != NO_INPUT;
      try {
        if (thrown != null && stage > 0) {
          cancelsAfter(-1, index, thrown);
        }
      } catch (OutOfMemoryError ignored) {
        // The cause is set, which is all that ending the run needs.
      }
      return true;
    }
  }

  /**
   * Takes in a failure of something other than a job, and returns whether that has concluded the
   * run. A clean-up that throws after a clean end must not go unnoticed, so it becomes the cause
   * too.
   */
  boolean blame(Throwable thrown, long index) {
    synchronized (record) {
      boolean first = conclude(thrown, index);
      boolean becomesCause = first || cause == null;
      if (becomesCause) {
        cause = thrown;
        causeIndex = index;
        causeIsJobs = false;
      }
      try {
        if (becomesCause) {
          record(index, thrown);
        }
        boolean counts = becomesCause || recordUnlessEcho(index, thrown);
        record.ofCleanUp = counts && record.ofCleanUp == null ? thrown : record.ofCleanUp;
      } catch (OutOfMemoryError ignored) {
        // As above.
      }
      return first;
    }
  }

  /** Returns what has ended the run, before any damage has been seen through. */
  public @Nullable Throwable cause() {
    return cause;
  }

  /** Returns what a hook or a source has thrown in any stage, unless the run has a cause. */
  public @Nullable Throwable unnoticedCleanUp() {
    return cause == null && stage == 0 ? record.ofCleanUp : null;
  }

  /** The index of the job whose own failure has ended the run, or {@link #NO_INPUT}. */
  public long failedJob() {
    synchronized (record) {
      return causeIsJobs ? causeIndex : NO_INPUT;
    }
  }

  /** Whether a time-out that has not been recorded yet could take the place of the cause. */
  boolean mayBeDamageOfTimeout() {
    synchronized (record) {
      return path == null && cause != null && Symptoms.isDamage(cause, false);
    }
  }

  /** Returns what to throw, if anything, with the traces and the other failures attached. */
  @Nullable Throwable report(boolean caller) {
    synchronized (record) {
      try {
        path = path == null && cause != null ? choose(cause) : path;
        if (cause != null && path != null) {
          record.attachTo(cause, path, caller);
        }
      } catch (OutOfMemoryError ignored) {
        // The cause is thrown bare.
      }
      return cause;
    }
  }

  /** Puts the real failure in the place of damage, and returns the path that it has taken. */
  private List<Long> choose(Throwable thrown) {
    Failures origin = this;
    while (origin.earlierStage != null && origin.earlierStage.cause == thrown) {
      origin = origin.earlierStage;
    }
    Failure real = record.behind(thrown, origin.causeIsJobs ? origin.stage : -1);
    cause = real == null ? thrown : real.thrown();
    List<Long> indexes = new ArrayList<>();
    for (Failures passed = this; passed != null; passed = passed.earlierStage) {
      if (real != null && passed.stage == real.stage()) {
        passed.causeIndex = real.index();
      } else if (passed.cause != cause && (real == null || passed.stage > real.stage())) {
        break;
      }
      indexes.add(0, passed.causeIndex);
    }
    return indexes;
  }
}
