package dev.inturn.engine.state;

import static dev.inturn.engine.base.Throwables.MOST_ATTACHED;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.JobTimeoutException;
import dev.inturn.engine.config.Traces;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What went wrong in a run: the cause that ended it, and the other failures to attach to that.
 *
 * <p>A cancel leaves two kinds of exception that are not the real failure. An <em>echo</em> comes
 * from the job that was cancelled, and is dropped. <em>Damage</em> comes from a job that is still
 * wanted, when the interrupt of another has closed or cancelled something that they share. It ends
 * the run like any failure, but the earliest failure that is no damage is thrown in its place.
 */
public final class Failures {
  /** The index of a failure that belongs to no input. */
  public static final long NO_INPUT = -1;

  /** What was thrown for an input. */
  public record Failure(long index, Throwable thrown) {}

  private final Traces traces;
  private final int depth;
  private final AtomicLong count = new AtomicLong();

  /** The failures of the lowest indexes, in order. */
  @GuardedBy("this")
  private final List<Failure> earliest = new ArrayList<>();

  /** Of the failures that are no damage, the one that has cancelled the most jobs. */
  @GuardedBy("this")
  private @Nullable Failure canceller;

  /** The last index that it has not cancelled. */
  @GuardedBy("this")
  private long lastSpared = Long.MAX_VALUE;

  /** Whether a job above that has been interrupted. */
  @GuardedBy("this")
  private boolean interrupted;

  /** A time-out that has closed something. */
  @GuardedBy("this")
  private @Nullable Failure closingTimeout;

  @GuardedBy("this")
  private boolean concluded;

  @GuardedBy("this")
  private @Nullable Throwable cause;

  @GuardedBy("this")
  private long causeIndex = NO_INPUT;

  /** Whether the cause is a job's, rather than the consumer's or a hook's. */
  @GuardedBy("this")
  private boolean causeIsJobs;

  @GuardedBy("this")
  private boolean reported;

  @GuardedBy("this")
  private @Nullable Throwable trace;

  @GuardedBy("this")
  private boolean traceHasCaller;

  /** How many more exceptions may be attached to the cause. */
  @GuardedBy("this")
  private int room;

  Failures(Traces traces, int depth) {
    this.traces = traces;
    this.depth = depth;
  }

  public synchronized void record(long index, Throwable thrown) {
    Failure failure = new Failure(index, thrown);
    count.incrementAndGet();
    int place = earliest.size();
    while (place > 0 && earliest.get(place - 1).index() > index) {
      place--;
    }
    earliest.add(place, failure);
    if (earliest.size() > MOST_ATTACHED) {
      earliest.remove(earliest.size() - 1);
    }
    if (closingTimeout == null && Symptoms.isClosingTimeout(thrown)) {
      closingTimeout = failure;
    }
  }

  /** Records what was thrown after a cancel, unless it is an echo. Returns whether it has. */
  public synchronized boolean recordUnlessEcho(long index, Throwable thrown) {
    Throwable ending = cause;
    boolean echo =
        (Symptoms.isInterruption(thrown) && !Symptoms.isClosingTimeout(thrown))
            || Symptoms.anyCause(thrown, link -> link == ending);
    if (!echo) {
      record(index, thrown);
    }
    return !echo;
  }

  /** Notes that this failure is about to cancel the jobs above {@code last}. */
  synchronized void cancelsAfter(long last, long index, Throwable thrown) {
    if (last < lastSpared && !isDamage(thrown, true)) {
      canceller = new Failure(index, thrown);
      lastSpared = last;
    }
  }

  /** Notes that this job is about to be interrupted, or its future cancelled. */
  synchronized void interrupts(long index) {
    interrupted |= index > lastSpared;
  }

  public synchronized @Nullable Failure earliest() {
    return earliest.isEmpty() ? null : earliest.get(0);
  }

  /** Sets what ended the run, or that nothing went wrong. Only the first call has an effect. */
  synchronized boolean conclude(@Nullable Throwable thrown, long index) {
    if (concluded) {
      return false;
    }
    concluded = true;
    cause = thrown;
    causeIndex = index;
    causeIsJobs = index != NO_INPUT;
    return true;
  }

  /**
   * Takes in a failure of something other than a job. It becomes the cause unless there is one,
   * also after a clean end: a clean-up that throws must not go unnoticed. Returns whether this has
   * concluded the run.
   */
  synchronized boolean blame(Throwable thrown, long index) {
    boolean first = !concluded;
    concluded = true;
    try {
      if (cause == null) {
        cause = thrown;
        causeIndex = index;
        record(index, thrown);
      } else {
        recordUnlessEcho(index, thrown);
      }
    } catch (OutOfMemoryError ignored) {
      // The cause is set, which is all that ending the run needs.
    }
    return first;
  }

  public synchronized boolean hasCause() {
    return cause != null;
  }

  /** The index of the job whose own failure has ended the run, or {@link #NO_INPUT}. */
  public synchronized long failedJob() {
    return causeIsJobs ? causeIndex : NO_INPUT;
  }

  public synchronized boolean isCause(Throwable thrown) {
    return cause == thrown;
  }

  /**
   * Returns what to throw, if anything, with the trace and every failure so far attached once. The
   * trace takes the stack of the first thread that asks as the run's {@code caller}.
   */
  public synchronized @Nullable Throwable report(boolean caller) {
    try {
      if (cause != null && !reported) {
        lookBehindDamage(cause);
        room = isShared(cause) ? MOST_ATTACHED - cause.getSuppressed().length : MOST_ATTACHED;
        reported = true;
      }
      if (cause != null) {
        attachAll(cause, caller);
      }
    } catch (OutOfMemoryError ignored) {
      // The cause is thrown bare.
    }
    return cause;
  }

  @GuardedBy("this")
  private void lookBehindDamage(Throwable thrown) {
    Failure real = interrupted && isDamage(thrown, causeIsJobs) ? canceller : null;
    if (real == null && Symptoms.isClosedByOther(thrown)) {
      real = closingTimeout;
    }
    if (real != null) {
      cause = real.thrown();
      causeIndex = real.index();
    }
  }

  private static boolean isDamage(Throwable thrown, boolean ofJob) {
    return !(thrown instanceof JobTimeoutException || thrown instanceof Error)
        && (Symptoms.isClosedByOther(thrown) || (ofJob && Symptoms.isInterruption(thrown)));
  }

  /** Whether it has ended another run than those nested in this one, and so may end many more. */
  private boolean isShared(Throwable thrown) {
    for (Throwable suppressed : thrown.getSuppressed()) {
      if (traces.depthOf(suppressed) <= depth) {
        return true;
      }
    }
    return false;
  }

  @GuardedBy("this")
  private void attachAll(Throwable thrown, boolean caller) {
    if (trace == null) {
      if (room <= 0 || (causeIndex == NO_INPUT && !hasOtherThan(thrown))) {
        return;
      }
      trace = traces.create(causeIndex, count, depth);
      thrown.addSuppressed(trace);
      room--;
    } else if (caller && !traceHasCaller) {
      trace.fillInStackTrace();
    }
    traceHasCaller |= caller;
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    seen.add(thrown);
    Collections.addAll(seen, thrown.getSuppressed());
    for (Failure other : earliest) {
      if (room > 0 && seen.add(other.thrown())) {
        thrown.addSuppressed(other.thrown());
        room--;
      }
    }
  }

  @GuardedBy("this")
  private boolean hasOtherThan(Throwable thrown) {
    return earliest.stream().anyMatch(failure -> failure.thrown() != thrown);
  }
}
