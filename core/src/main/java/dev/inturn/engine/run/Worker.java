package dev.inturn.engine.run;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.base.Yielding;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.events.Flight;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.TurnSignal;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.schedule.WorkerPool;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.InterruptGate;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.state.RunThread;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A thread that claims and runs one job after another, and is idle when there is none.
 *
 * <p>A plain job costs it one atomic operation. The claim's compare-and-set is also the fence after
 * "I am about to run job i", which a cancel reads, and after "the last result is out", which the
 * sleeping consumer must hear of.
 */
final class Worker<T extends @Nullable Object> extends RunThread implements WorkerPool.Idle {
  /** What all workers of a run use. The attempts' runner is made when it is first asked for. */
  record Shared<T extends @Nullable Object>(
      RunState state,
      RunKind<T> kind,
      Window<T> window,
      Scheduler<T> scheduler,
      TurnSignal turns,
      @Nullable Yielding yielding,
      Settings settings,
      Traits traits,
      boolean allowsPlainJobs,
      Supplier<AttemptRunner<T>> attempts) {}

  private static final long NONE = -1;
  private static final long LINGER_NANOS = 6_000;
  private static final int CLAIMS_TO_LINGER = 16;

  private final Shared<T> shared;
  private final RunKind<T> kind;
  private final Window<T> window;
  private final Scheduler<T> scheduler;
  private final TurnSignal turns;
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

  Worker(Shared<T> shared) {
    super(shared.state);
    this.shared = shared;
    kind = shared.kind;
    scheduler = shared.scheduler;
    window = shared.window;
    turns = shared.turns;
    allowsPlainJobs = shared.allowsPlainJobs;
  }

  @Override
  protected void work() {
    virtual = Threads.isVirtual(Thread.currentThread());
    InterruptGate gate = gate();
    Assignment assignment = assignment();
    do {
      held = Slots.CALLED;
      turns.workerIsBusy();
      carrier.startSlice();
      while (runNext(gate, assignment)) {
        state.watchHeap();
        if (virtual && carrier.isSliceOver()) {
          shareCarrier();
        }
      }
      gate.disarm();
      turns.workerIsIdle();
    } while (idle());
  }

  /** Returns false if there is no job for this worker. */
  @SuppressWarnings({"unchecked", "NullAway"}) // The item of a plain job is its input.
  private boolean runNext(InterruptGate gate, Assignment assignment) {
    if (kind.isCrowded() && !letsConsumerGoFirst()) {
      return false;
    }
    if (!scheduler.peekDirect(claim)) {
      return runScheduled(gate);
    }
    gate.rearm(claim.index);
    if (!scheduler.claimDirect(claim)) {
      return true;
    }
    claims++;
    announce();
    kind.claimed(claim.index);
    Object item = window.takeItem(claim);
    if (allowsPlainJobs && !(item instanceof Entry<?>) && !Flight.isRecording()) {
      runPlain((T) item, gate, assignment);
      return true;
    }
    Entry<T> entry = null;
    try {
      entry = scheduler.reach(claim, item);
    } finally {
      if (entry == null) {
        shared.settings.limiters().giveBackUnused();
      }
    }
    return entry == null || runEntry(entry, gate);
  }

  /**
   * Keeps all N workers from pausing, and from being woken one by one, each time that a quick
   * consumer is late. The worker that is on its way waits for that consumer to wake. Any other
   * returns false and goes idle, which calls a worker if none is on its way. So the next job starts
   * in any case.
   */
  private boolean letsConsumerGoFirst() {
    announceAfterFence();
    boolean onItsWay = (held & Slots.ON_ITS_WAY) != 0;
    if (onItsWay) {
      turns.awaitEndOfLightSleep();
    }
    return onItsWay;
  }

  private boolean runScheduled(InterruptGate gate) {
    announceAfterFence();
    boolean needsLock = scheduler.mayNeedLock();
    Entry<T> entry = needsLock ? scheduler.claim(claim) : null;
    if (entry == null) {
      return (!needsLock && scheduler.hasWork())
          || lingers()
          || (shared.yielding != null && shared.yielding.until(scheduler::hasWork));
    }
    gate.arm(entry.index());
    return runEntry(entry, gate);
  }

  /**
   * Waits a moment for a quick consumer to make room, and returns whether it has. Going idle and
   * being called again for every few inputs would cost that consumer more than its own work.
   */
  private boolean lingers() {
    boolean wasBusy = claims >= CLAIMS_TO_LINGER;
    claims = 0;
    if (!wasBusy || !window.mayHoldBack()) {
      return false;
    }
    for (long end = System.nanoTime() + LINGER_NANOS; System.nanoTime() - end < 0; ) {
      Thread.onSpinWait();
    }
    return scheduler.hasWork();
  }

  private void announce() {
    if (unannounced != NONE) {
      turns.resultFinished(unannounced);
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
    if ((held & Slots.ON_ITS_WAY) != 0) {
      held = Slots.SLOT + (shared.traits.oneWorker ? Slots.ONLY_WORKER : 0);
      scheduler.slots.giveBack(Slots.CALLED - held);
    }
    if (gate.isStillClean()) {
      return true;
    }
    gate.disarm();
    return arm(index);
  }

  private void runPlain(T input, InterruptGate gate, Assignment assignment) {
    long index = claim.index;
    if (!begin(index, gate)) {
      return;
    }
    assignment.enter(null);
    Object result = null;
    Throwable failure = null;
    try {
      result = kind.call(index, input);
    } catch (Throwable t) {
      failure = t;
    }
    assignment.enter(null);
    if (failure != null || !state.wants(index)) {
      gate.disarm();
      Attempt<T> attempt = new Attempt<>(window.entryOf(claim, input), assignment.scope());
      attempt.hasValue = failure == null;
      attempt.value = result;
      attempt.failure = failure;
      shared.attempts.get().finisher().finish(attempt);
    } else if (window.order == Window.Order.NONE) {
      kind.settle(index, input, result, null);
    } else {
      window.finish(claim, input, result);
      unannounced = index;
    }
  }

  /** Returns whether the worker still has a slot. */
  private boolean runEntry(Entry<T> entry, InterruptGate gate) {
    // A job that is cancelled goes on too: it may have permits to give back.
    boolean unused = begin(entry.index(), gate);
    if (shared.attempts.get().run(entry, this) && !scheduler.slots.tryTake()) {
      held -= Slots.SLOT;
      return false;
    }
    return true;
  }

  private void shareCarrier() {
    announceAfterFence();
    if (scheduler.hasWork() && !HeapReserve.isScarce()) {
      carrier.giveWay();
    }
    carrier.startSlice();
  }

  /** Returns true when called again, and false when the thread is to end. */
  private boolean idle() {
    WorkerPool pool = scheduler.pool;
    called = false;
    boolean leaves = state.hasEnded() || (virtual && HeapReserve.isScarce());
    long patience = leaves ? 0 : kind.patience(virtual);
    if (!pool.becomeIdle(this, held, patience > 0)) {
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
    LockSupport.unpark(thread);
  }
}
