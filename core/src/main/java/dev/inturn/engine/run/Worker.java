package dev.inturn.engine.run;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.base.Yielding;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.events.Flight;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Admission;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.TurnSignal;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.scope.Frame;
import dev.inturn.engine.scope.InterruptGate;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.state.RunThread;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A thread that claims and runs one job after another, and rests when there is none.
 *
 * <p>A plain job costs it one atomic operation. The claim's compare-and-set is also the fence after
 * "I am about to run job i", which a cancel reads, and after "the last result is out", which the
 * sleeping consumer must hear of.
 */
final class Worker<T extends @Nullable Object> extends RunThread implements WorkerPool.Resting {
  private static final long NONE = -1;
  private static final long LINGER_NANOS = 6_000;
  private static final int CLAIMS_TO_LINGER = 16;

  /** What the workers of one run share. */
  record Parts<T extends @Nullable Object>(
      RunKind<T> kind,
      Settings settings,
      RunState state,
      Window<T> window,
      Admission<T> admission,
      TurnSignal turns,
      WorkerPool pool,
      Yielding yielding,
      AttemptRunner<T> attempts,
      Finisher<T> finisher) {}

  private final Parts<T> parts;
  private final RunKind<T> kind;
  private final Window<T> window;
  private final Admission<T> admission;
  private final WorkerPool pool;
  private final PermitSet limiters;
  private final boolean allowsPlainJobs;
  private volatile boolean called;

  // Confined to the thread.
  private final Window.Claim claim = new Window.Claim();
  private final CarrierSharing carrier = new CarrierSharing();
  private boolean virtual;
  private long held;

  /** The jobs that it has claimed since it last found none. */
  private long claims;

  /** A plain job whose result is out, and for which no sleeping consumer has been looked for. */
  private long unannounced = NONE;

  Worker(Parts<T> parts) {
    super(parts.state());
    this.parts = parts;
    this.kind = parts.kind();
    this.window = parts.window();
    this.admission = parts.admission();
    this.pool = parts.pool();
    this.limiters = parts.settings().limiters;
    this.allowsPlainJobs = parts.settings().allowsPlainJobs() && !kind.deliversEntries();
  }

  @Override
  protected void work() {
    virtual = Threads.isVirtual(Thread.currentThread());
    InterruptGate gate = gate();
    Frame frame = frame();
    do {
      held = Slots.SLOT | Slots.WAKE_PENDING;
      carrier.startSlice();
      while (runNext(gate, frame)) {
        state.watchHeap();
        if (virtual && carrier.isSliceOver()) {
          shareCarrier();
        }
      }
      gate.disarm();
      parts.turns().endLightSleep();
    } while (rest());
  }

  /** Returns false if there is no job for this worker. */
  @SuppressWarnings({"unchecked", "NullAway"}) // The item of a plain job is its input.
  private boolean runNext(InterruptGate gate, Frame frame) {
    long last = pool.lastStartable();
    // In this order, a job that has to queue for its permits is never overtaken.
    if (!window.peek(claim, last) || !admission.isDirect() || !limiters.tryAcquire()) {
      return runAdmitted(gate, last);
    }
    gate.rearm(claim.index());
    if (!window.tryClaim(claim)) {
      limiters.release();
      return true;
    }
    claims++;
    announce();
    kind.claimed(claim.index());
    Object item = window.takeItem(claim);
    if (allowsPlainJobs && !(item instanceof Entry<?>) && !Flight.isRecording()) {
      runPlain((T) item, gate, frame);
      return true;
    }
    return runClaimed(item, gate);
  }

  private boolean runClaimed(@Nullable Object item, InterruptGate gate) {
    Entry<T> entry = null;
    try {
      Entry<T> claimed = window.entryOf(claim, item);
      claimed.hasPermits = true;
      entry = admission.mayStart(claimed) ? claimed : null;
    } finally {
      if (entry == null) {
        limiters.release();
      }
    }
    return entry == null || runEntry(entry, gate);
  }

  private boolean runAdmitted(InterruptGate gate, long last) {
    announceAfterFence();
    Entry<T> entry = null;
    if (admission.hasWork(last)) {
      entry = admission.claim(claim, last);
      kind.claimed(window.claimed() - 1);
    }
    if (entry == null) {
      return lingers() || parts.yielding().until(this::hasWork);
    }
    gate.arm(entry.index());
    return runEntry(entry, gate);
  }

  /**
   * Waits a moment for a quick consumer to make room, and returns whether it has. Resting and being
   * called again for every few inputs would cost that consumer more than its own work.
   */
  private boolean lingers() {
    boolean wasBusy = claims >= CLAIMS_TO_LINGER;
    claims = 0;
    if (!wasBusy || !window.holdsBackInputs()) {
      return false;
    }
    for (long end = System.nanoTime() + LINGER_NANOS; System.nanoTime() - end < 0; ) {
      Thread.onSpinWait();
    }
    return hasWork();
  }

  private boolean hasWork() {
    return admission.hasWork(pool.lastStartable());
  }

  private void announce() {
    if (unannounced != NONE) {
      parts.turns().resultFinished(unannounced);
      unannounced = NONE;
    }
  }

  private void announceAfterFence() {
    if (unannounced != NONE) {
      VarHandle.fullFence();
      announce();
    }
  }

  /** Lets the next worker be called, and returns whether the job that was claimed is wanted. */
  private boolean begin(long index, InterruptGate gate) {
    if ((held & Slots.WAKE_PENDING) != 0 && !kind.hasOneWorker()) {
      held -= Slots.WAKE_PENDING;
      pool.slots().giveBack(Slots.WAKE_PENDING);
    }
    if (gate.isStillClean()) {
      return true;
    }
    gate.disarm();
    return arm(index);
  }

  private void runPlain(T input, InterruptGate gate, Frame frame) {
    long index = claim.index();
    if (!begin(index, gate)) {
      return;
    }
    frame.enter(null);
    Object result = null;
    Throwable failure = null;
    try {
      result = kind.call(index, input);
    } catch (Throwable t) {
      failure = t;
    }
    frame.enter(null);
    if (failure != null || !state.wants(index)) {
      gate.disarm();
      Attempt<T> attempt = new Attempt<>(window.entryOf(claim, input), frame.scope());
      attempt.hasValue = failure == null;
      attempt.value = result;
      attempt.failure = failure;
      parts.finisher().finish(attempt);
    } else if (window.order() == Window.Order.NONE) {
      kind.settle(input, result, null);
    } else {
      window.finish(claim, input, result);
      unannounced = index;
    }
  }

  /** Returns whether the worker still has a slot. */
  private boolean runEntry(Entry<T> entry, InterruptGate gate) {
    // A job that is cancelled goes on too: it may have permits to give back.
    boolean unused = begin(entry.index(), gate);
    if (parts.attempts().run(entry, this) && !pool.slots().tryTake()) {
      held -= Slots.SLOT;
      return false;
    }
    return true;
  }

  private void shareCarrier() {
    announceAfterFence();
    if (hasWork() && !HeapReserve.isScarce()) {
      carrier.giveWay();
    }
    carrier.startSlice();
  }

  /** Returns true when called again, and false when the thread is to end. */
  private boolean rest() {
    called = false;
    boolean leaves = state.hasEnded() || (virtual && HeapReserve.isScarce());
    long patience = leaves ? 0 : kind.patience(virtual);
    if (!pool.rest(this, held, patience > 0)) {
      return false;
    }
    long giveUpAt = System.nanoTime() + patience;
    while (!called) {
      long left = patience == Limits.UNBOUNDED ? patience : giveUpAt - System.nanoTime();
      if (left > 0 && !state.hasEnded()) {
        Parking.once(pool, left);
      } else if (pool.retire(this)) {
        return false;
      } else {
        // A call is on its way, with a slot that must be given back.
        Parking.once(pool, Limits.UNBOUNDED);
      }
      boolean unused = Thread.interrupted();
    }
    return true;
  }

  @Override
  public void wake() {
    called = true;
    LockSupport.unpark(thread());
  }
}
