package dev.inturn.engine;

import dev.inturn.FailureTrace;
import java.io.InterruptedIOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileLockInterruptionException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What went wrong in a run: the cause that ended it, and the other failures to attach to that. */
public final class Failures {
  /** The index of a failure that belongs to no input. */
  public static final long NO_INPUT = -1;

  /** How many failures are attached beside the cause. */
  private static final int MOST_ATTACHED = 100;

  private static final int LONGEST_CAUSE_CHAIN = 32;

  record Failure(long index, Throwable thrown) {}

  private final AtomicLong count = new AtomicLong();

  // All guarded by this.

  /** The failures of the lowest indexes, in order. */
  private final List<Failure> earliest = new ArrayList<>();

  private int attached;
  private boolean concluded;
  private @Nullable Failure cause;
  private @Nullable FailureTrace trace;
  private boolean traceHasCaller;

  /** Throws any exception as it is. {@code X} is what the caller declares. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <X extends Throwable> RuntimeException rethrow(Throwable thrown) throws X {
    throw (X) thrown;
  }

  synchronized void record(long index, Throwable thrown) {
    count.incrementAndGet();
    int place = earliest.size();
    while (place > 0 && earliest.get(place - 1).index() > index) {
      place--;
    }
    earliest.add(place, new Failure(index, thrown));
    if (earliest.size() > MOST_ATTACHED + 1) {
      earliest.remove(earliest.size() - 1);
    }
  }

  /** Records what was thrown after a cancel, unless it is only the echo of that. */
  synchronized void recordUnlessEcho(long index, Throwable thrown) {
    Throwable link = thrown;
    for (int i = 0; link != null && i < LONGEST_CAUSE_CHAIN; i++, link = link.getCause()) {
      if (isInterruption(link) || (cause != null && link == cause.thrown())) {
        return;
      }
    }
    record(index, thrown);
  }

  private static boolean isInterruption(Throwable thrown) {
    return thrown instanceof InterruptedException
        || thrown instanceof CancellationException
        || thrown instanceof ClosedByInterruptException
        || thrown instanceof FileLockInterruptionException
        || (thrown instanceof InterruptedIOException && !(thrown instanceof SocketTimeoutException))
        || (thrown instanceof SocketException && "Closed by interrupt".equals(thrown.getMessage()));
  }

  synchronized @Nullable Failure earliest() {
    return earliest.isEmpty() ? null : earliest.get(0);
  }

  /** Sets what ended the run, or that nothing went wrong. Only the first call has an effect. */
  synchronized boolean conclude(@Nullable Failure failure) {
    if (concluded) {
      return false;
    }
    concluded = true;
    cause = failure;
    return true;
  }

  /**
   * Takes in a failure of something other than a job. It becomes the cause unless there is one,
   * also after a clean end: a clean-up that throws must not go unnoticed. Returns whether this has
   * concluded the run.
   */
  synchronized boolean blame(Failure failure) {
    boolean first = !concluded;
    if (cause == null) {
      concluded = true;
      cause = failure;
      record(failure.index(), failure.thrown());
    } else {
      recordUnlessEcho(failure.index(), failure.thrown());
    }
    return first;
  }

  synchronized boolean hasCause() {
    return cause != null;
  }

  synchronized long causeIndex() {
    return cause == null ? NO_INPUT : cause.index();
  }

  synchronized boolean isCause(Throwable thrown) {
    return cause != null && cause.thrown() == thrown;
  }

  /**
   * Returns the cause, if there is one, with the trace and every failure so far attached once. The
   * trace takes the stack of the first thread that asks as the run's {@code caller}.
   */
  synchronized @Nullable Throwable report(boolean caller) {
    if (cause == null) {
      return null;
    }
    Throwable thrown = cause.thrown();
    if (trace == null && (cause.index() != NO_INPUT || hasOtherThan(thrown))) {
      trace = Bridge.get().newTrace(cause.index(), count);
      thrown.addSuppressed(trace);
    } else if (trace != null && caller && !traceHasCaller) {
      trace.fillInStackTrace();
    }
    if (trace != null) {
      traceHasCaller |= caller;
      attachOthers(thrown);
    }
    return thrown;
  }

  private boolean hasOtherThan(Throwable thrown) {
    return earliest.stream().anyMatch(failure -> failure.thrown() != thrown);
  }

  private void attachOthers(Throwable thrown) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    seen.add(thrown);
    Collections.addAll(seen, thrown.getSuppressed());
    for (Failure other : earliest) {
      if (attached < MOST_ATTACHED && seen.add(other.thrown())) {
        thrown.addSuppressed(other.thrown());
        attached++;
      }
    }
  }
}
