package dev.inturn.engine.push;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Chain;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.WaitSet;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets any thread add work to a window, as far as there is room and until the run is joined. The
 * holder of this object's lock is the window's producer.
 */
final class Entrance<T> {
  /** What is done with work as it is added. */
  interface Listener<T> {
    /** Called under the lock, in order, before the work can start. */
    default void adding(T work, long index) {}

    /** Called without the lock, after work was added. */
    void added();

    /** Called without the lock, as the work with this index ends its turn. */
    void released(long index, boolean delivered);
  }

  enum Answer {
    ADDED,
    NO_ROOM,
    /** The run has ended, or was stopped or joined. */
    REFUSED
  }

  /**
   * Work whose caller is blocked. Whoever makes room adds it, first come first served, so the job
   * starts without waiting for its caller to wake.
   */
  private static final class Pending<T> extends Chain.Link<Pending<T>> {
    final T work;
    final @Nullable Entry<T> entry;
    final Thread caller = Thread.currentThread();
    volatile boolean added;

    Pending(T work, @Nullable Entry<T> entry) {
      this.work = work;
      this.entry = entry;
    }
  }

  private final Engine<T> engine;
  private final RunState state;
  private final Window<T> window;
  private final long span;
  private final Listener<T> listener;
  private final WaitSet joiners = new WaitSet();
  private final BooleanSupplier tryJoin = this::tryJoin;

  @GuardedBy("this")
  private final Chain<Pending<T>> pending = new Chain<>();

  @GuardedBy("this")
  private boolean joined;

  /** Written under the lock, and read without it by whoever makes room. */
  private volatile boolean anyPending;

  /** What adding has thrown, such as a key's own methods. It ends the run, outside the lock. */
  private volatile @Nullable Throwable broken;

  /** Whether a stop has left work out whose turn has come. */
  volatile boolean hasGap;

  /** Whether no handler may run after that gap. */
  volatile boolean dropsResults;

  Entrance(Engine<T> engine, long span, Listener<T> listener) {
    this.engine = engine;
    this.state = engine.state;
    this.window = engine.window;
    this.span = span;
    this.listener = listener;
  }

  /** For the consumer. */
  void noteGap(boolean endsDelivery) {
    hasGap = true;
    if (endsDelivery) {
      dropsResults = true;
    }
  }

  /** How much work was added and has not had its turn. */
  long held() {
    return window.added() - window.released();
  }

  /** Adds the work, and waits for room unless the run may be waiting for the caller. */
  Answer add(T work, @Nullable Entry<T> entry) throws InterruptedException {
    Answer answer = tryAdd(work, entry, span);
    if (answer != Answer.NO_ROOM) {
      return answer;
    }
    boolean inside = state.nesting.mayBeInside();
    if (!inside && engine.yielding != null) {
      engine.yielding.until(() -> held() <= span / 2);
    }
    Pending<T> waiting = new Pending<>(work, entry);
    synchronized (this) {
      if (refuses()) {
        return Answer.REFUSED;
      } else if (inside) {
        waiting.added = put(work, entry);
      } else {
        pending.add(waiting);
        anyPending = true;
        putPending();
      }
    }
    afterPut();
    if (!waiting.added) {
      awaitAdded(waiting);
    }
    return waiting.added ? Answer.ADDED : Answer.REFUSED;
  }

  /** Adds the work if less than {@code most} is held, and nobody waits for room. */
  Answer tryAdd(T work, @Nullable Entry<T> entry, long most) {
    boolean added;
    synchronized (this) {
      if (refuses()) {
        added = false;
      } else if (!pending.isEmpty() || held() >= Math.min(span, most)) {
        return Answer.NO_ROOM;
      } else {
        added = put(work, entry);
      }
    }
    afterPut();
    return added ? Answer.ADDED : Answer.REFUSED;
  }

  boolean isStopped() {
    return engine.cutoff != null && engine.cutoff.isStopped();
  }

  /** Returns whether work is turned away now. If a stop is the reason, a joiner must hear of it. */
  @GuardedBy("this")
  private boolean refuses() {
    if (joined || state.hasEnded()) {
      return true;
    }
    boolean stopped = isStopped();
    if (stopped) {
      requireNonNull(state.stopping).markCutShort();
    }
    return stopped;
  }

  @GuardedBy("this")
  private boolean put(T work, @Nullable Entry<T> entry) {
    if (broken == null) {
      try {
        listener.adding(work, window.added());
        engine.append(work, entry);
      } catch (Throwable t) {
        broken = t;
      }
    }
    return broken == null;
  }

  @GuardedBy("this")
  private void putPending() {
    for (Pending<T> next = pending.first(); next != null; next = pending.first()) {
      if (held() >= span || refuses() || !put(next.work, next.entry)) {
        break;
      }
      pending.remove(next);
      next.added = true;
      if (next.caller != Thread.currentThread()) {
        LockSupport.unpark(next.caller);
      }
    }
    anyPending = !pending.isEmpty();
  }

  private void afterPut() {
    Throwable failure = broken;
    if (failure == null) {
      listener.added();
    } else if (!state.hasEnded()) {
      state.fail(failure, window.added());
    }
  }

  private void awaitAdded(Pending<T> waiting) throws InterruptedException {
    try {
      BlockedScope.awaiting(state.nesting).closeAfter(() -> park(waiting));
    } finally {
      withdraw(waiting);
    }
  }

  private void park(Pending<T> waiting) throws InterruptedException {
    try {
      Parking.until(() -> waiting.added || state.hasEnded() || isStopped());
    } catch (InterruptedException e) {
      withdraw(waiting);
      if (!waiting.added) {
        throw e;
      }
      Thread.currentThread().interrupt();
    }
  }

  private void withdraw(Pending<T> waiting) {
    if (!waiting.added) {
      synchronized (this) {
        boolean unused = pending.remove(waiting) && refuses();
        anyPending = !pending.isEmpty();
      }
      joiners.wakeAll();
    }
  }

  /** Ends a turn. That makes room for blocked callers, and lets a joiner go on after the last. */
  void release(long index, boolean delivered) {
    state.watchHeap();
    listener.released(index, delivered);
    window.release();
    if (anyPending) {
      synchronized (this) {
        putPending();
      }
      afterPut();
    }
    if (joiners.isOccupied() && held() == 0) {
      joiners.wakeAll();
    }
  }

  /** Waits until the run has ended or all work has had its turn, and accepts no more. */
  void awaitDrained() throws InterruptedException {
    joiners.await(tryJoin);
  }

  private synchronized boolean tryJoin() {
    joined |= state.hasEnded() || (held() == 0 && pending.isEmpty());
    return joined;
  }

  /** Called when the run has ended or was stopped. */
  void wake() {
    joiners.wakeAll();
    synchronized (this) {
      for (Pending<T> next = pending.first(); next != null; next = pending.after(next)) {
        LockSupport.unpark(next.caller);
      }
    }
  }

  /** Lets go of the work that will never run or be handled. No worker may be left. */
  synchronized void clear() {
    window.clear();
  }
}
