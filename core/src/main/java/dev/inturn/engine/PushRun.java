package dev.inturn.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.engine.Failures.Failure;
import java.util.ArrayDeque;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A run that is handed its work, by any thread, until it is joined, cancelled or closed. Its
 * methods throw the run's failure as it is, undeclared: the public method in front declares it.
 */
public abstract class PushRun<T> extends Run<T> {
  /** A platform thread is dear enough to wait this long for more work. A virtual one is not. */
  private static final long PLATFORM_PATIENCE = MILLISECONDS.toNanos(20);

  /**
   * Work whose caller is blocked. Whoever makes room adds it, first come first served, so the job
   * starts without waiting for its caller to wake.
   */
  private static final class Pending<T> {
    final T work;
    final @Nullable Detail detail;
    final Condition added;
    boolean done;

    Pending(T work, @Nullable Detail detail, Condition added) {
      this.work = work;
      this.detail = detail;
      this.added = added;
    }
  }

  final ReentrantLock lock = new ReentrantLock();
  private final Condition drained = lock.newCondition();
  private final long span;

  // Guarded by lock.
  private final ArrayDeque<Pending<T>> pending = new ArrayDeque<>(0);
  private boolean joined;

  // Written under lock, and read without it by whoever releases an entry.
  private volatile boolean anyPending;
  private volatile int joiners;

  /** Whether the owner has joined, cancelled or been thrown the failure. */
  private volatile boolean ownerKnows;

  PushRun(Settings settings, Window.Order order) {
    super(settings, order, Settings.UNBOUNDED);
    this.span = settings.window();
  }

  /** Called under the lock, in order, for work that is about to be added. */
  void onAdd(T work) {}

  /** Called without the lock, after work was added. */
  void afterAdd() {
    crew.callIfNeeded();
  }

  @Override
  final long patience(boolean virtual) {
    return virtual ? 0 : PLATFORM_PATIENCE;
  }

  /** Adds the work, and waits for room unless the caller works for this run. */
  final void push(T work, boolean async, @Nullable Object key) throws InterruptedException {
    Detail detail = submittersDetail(async, key);
    if (held() >= span && !isOwnThread()) {
      yielding.until(() -> held() <= span / 2);
    }
    Pending<T> waiting;
    lock.lock();
    try {
      checkAccepting();
      if (hasRoom() || isOwnThread()) {
        waiting = null;
        addLocked(work, detail);
      } else {
        waiting = new Pending<>(work, detail, lock.newCondition());
        pending.add(waiting);
        anyPending = true;
        addPending();
      }
    } finally {
      lock.unlock();
    }
    afterAdd();
    if (waiting != null) {
      Loan.whileNested().closeAfter(() -> awaitAdded(waiting));
    }
  }

  /** Adds the work if the window has room and, where {@code needsSlot}, it can start at once. */
  final boolean tryPush(T work, boolean needsSlot) {
    Detail detail = submittersDetail(false, null);
    lock.lock();
    try {
      checkAccepting();
      if (!hasRoom() || (needsSlot && held() - backingOff.get() >= settings.slots)) {
        return false;
      }
      addLocked(work, detail);
    } finally {
      lock.unlock();
    }
    afterAdd();
    return true;
  }

  private @Nullable Detail submittersDetail(boolean async, @Nullable Object key) {
    return detail(false, async, key, captureContext());
  }

  /** Whether the current thread works for this run, directly or through nested runs. */
  public final boolean isOwnThread() {
    return Occupant.isInside(this);
  }

  final long held() {
    return window.added() - window.released();
  }

  private boolean hasRoom() {
    return pending.isEmpty() && held() < span;
  }

  private void addLocked(T work, @Nullable Detail detail) {
    onAdd(work);
    try {
      add(work, detail);
    } catch (Throwable t) {
      // A key's own methods have thrown, and the work has been counted.
      fail(t, window.added());
      checkAccepting();
    }
  }

  private void addPending() {
    while (!pending.isEmpty() && held() < span && !hasEnded()) {
      Pending<T> next = pending.remove();
      next.added.signal();
      addLocked(next.work, next.detail);
      next.done = true;
    }
    anyPending = !pending.isEmpty();
  }

  private void awaitAdded(Pending<T> waiting) throws InterruptedException {
    lock.lock();
    try {
      while (!waiting.done) {
        checkAccepting();
        waiting.added.await();
      }
    } catch (InterruptedException e) {
      if (!waiting.done) {
        throw e;
      }
      Thread.currentThread().interrupt();
    } finally {
      if (!waiting.done) {
        pending.remove(waiting);
        anyPending = !pending.isEmpty();
        drained.signalAll();
      }
      lock.unlock();
    }
  }

  private void checkAccepting() {
    if (hasEnded() && failures.hasCause()) {
      throw Failures.<RuntimeException>rethrow(requireNonNull(failures.report(tellsOwner())));
    }
    if (joined || hasEnded()) {
      throw new IllegalStateException("no work can be added after join");
    }
  }

  /** Notes that the failure is being thrown, and returns whether that is to the owner. */
  final boolean tellsOwner() {
    boolean outside = !isOwnThread();
    if (outside) {
      ownerKnows = true;
    }
    return outside;
  }

  /** Makes room for blocked callers, and lets a joiner go on after the last entry. */
  final void release(Entry<T> entry) {
    window.release(entry);
    if (!anyPending && (joiners == 0 || held() > 0)) {
      return;
    }
    lock.lock();
    try {
      addPending();
      if (held() == 0) {
        drained.signalAll();
      }
    } finally {
      lock.unlock();
    }
    afterAdd();
  }

  @Override
  void onEnd() {
    lock.lock();
    try {
      pending.forEach(waiting -> waiting.added.signal());
      drained.signalAll();
    } finally {
      lock.unlock();
    }
  }

  /** Waits for all work, which may still grow meanwhile, and throws the run's failure. */
  public final void join() throws InterruptedException {
    if (isOwnThread()) {
      throw new IllegalStateException("join would wait for ever: it was called by its own work");
    }
    ownerKnows = true;
    Loan.whileNested().closeAfter(this::finish);
    Throwable failure = failures.report(true);
    if (failure != null) {
      throw Failures.<RuntimeException>rethrow(failure);
    }
  }

  private void finish() throws InterruptedException {
    try {
      awaitDrained();
    } catch (InterruptedException e) {
      cancel();
      awaitClosed(this::forget);
      attachFailures(e);
      throw e;
    }
    complete();
    awaitClosed(this::forget);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  private void awaitDrained() throws InterruptedException {
    lock.lock();
    try {
      joiners++;
      while (!hasEnded() && (held() > 0 || !pending.isEmpty())) {
        drained.await();
      }
      joined = true;
    } finally {
      joiners--;
      lock.unlock();
    }
  }

  /** Ends the run, without waiting. */
  public final void cancel() {
    ownerKnows = true;
    if (!hasEnded()) {
      abort(new CancellationException("cancelled"));
    }
  }

  /** Cancels, waits, and complains if work was added whose fate the owner never asked for. */
  public final void close() {
    boolean forgotten = !ownerKnows && window.added() > 0;
    cancel();
    if (isOwnThread()) {
      return;
    }
    awaitClosed(this::forget);
    if (forgotten) {
      IllegalStateException complaint =
          new IllegalStateException("closed without join or cancel after work was added");
      attachFailures(complaint);
      throw complaint;
    }
    // Attaches what failed while winding down to the exception that the owner already has.
    failures.report(false);
  }

  /** Attaches the failure that ended the run or, after a cancel, would have. */
  private void attachFailures(Throwable to) {
    Throwable cause = failures.report(true);
    if (cause == null || cause == to) {
      return;
    }
    Failure earliest = failures.earliest();
    if (!(cause instanceof CancellationException)
        || (earliest != null && earliest.thrown() == cause)) {
      to.addSuppressed(cause);
    } else if (earliest != null) {
      for (Throwable other : cause.getSuppressed()) {
        to.addSuppressed(other);
      }
    }
  }

  /** Lets go of the work that will never run or be handled. */
  private void forget() {
    lock.lock();
    try {
      window.drain(entry -> {});
    } finally {
      lock.unlock();
    }
  }
}
