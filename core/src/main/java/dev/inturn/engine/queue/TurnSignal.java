package dev.inturn.engine.queue;

import dev.inturn.engine.base.Threads;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Lets the consumer sleep until the next turn has come.
 *
 * <p>The consumer writes which job it waits for, and then looks at the window again. A worker
 * publishes a result, makes a fence, and then reads which job is awaited. So one of the two sees
 * the other, and a result that nobody waits for costs one read.
 *
 * <p>A consumer that is in no hurry sleeps <em>lightly</em>: it asks to be woken by a later job, by
 * a failure and by the last worker that runs out of work, rather than by the very next result.
 */
public final class TurnSignal {
  private static final AtomicLongFieldUpdater<TurnSignal> AWAITED =
      AtomicLongFieldUpdater.newUpdater(TurnSignal.class, "awaited");

  private static final AtomicReferenceFieldUpdater<TurnSignal, @Nullable Thread> LIGHT_SLEEP =
      AtomicReferenceFieldUpdater.newUpdater(TurnSignal.class, Thread.class, "lightSleep");
  private static final long NOBODY = -2;
  private static final long ANY_JOB = Long.MAX_VALUE - 1;
  private static final long LIGHTLY = 1;

  private final Window<?> window;
  private final AtomicInteger busyWorkers = new AtomicInteger();

  /** Twice the awaited index, plus {@link #LIGHTLY}; or one of the other two constants. */
  private volatile long awaited = NOBODY;

  private volatile @Nullable Thread consumer;

  /**
   * Null except in a light sleep. Then it is the consumer, or a worker that waits for it to wake.
   */
  private volatile @Nullable Thread lightSleep;

  public TurnSignal(Window<?> window) {
    this.window = window;
  }

  /**
   * Returns whether the consumer may sleep. If so, it is woken once it is no longer awaiting. If
   * {@code ahead} is positive, the sleep is light, and may last until that many more results are
   * ready.
   */
  public boolean prepareToSleep(long ahead) {
    prepareForWake();
    if (ahead > 0) {
      lightSleep = consumer;
    }
    awaited =
        window.order == Window.Order.INPUT
            ? 2 * (window.released() + ahead) + (ahead > 0 ? LIGHTLY : 0)
            : ANY_JOB;
    return !window.hasTurn();
  }

  /** Lets {@link #wake} reach the current thread, which does not wait for a turn. */
  public void prepareForWake() {
    consumer = Thread.currentThread();
  }

  public boolean isAwaited() {
    return awaited != NOBODY;
  }

  public void stopSleeping() {
    awaited = NOBODY;
    consumer = null;
    Thread waiter = lightSleep == null ? null : LIGHT_SLEEP.getAndSet(this, null);
    if (waiter != Thread.currentThread()) {
      LockSupport.unpark(waiter);
    }
  }

  /**
   * Ends a light sleep, and waits until the consumer is awake, unless another worker does. A
   * platform thread does not wait for a virtual one, which may have no carrier.
   */
  public void awaitEndOfLightSleep() {
    Thread self = Thread.currentThread();
    Thread sleeper = consumer;
    if (sleeper != null
        && (Threads.isVirtual(self) || !Threads.isVirtual(sleeper))
        && LIGHT_SLEEP.compareAndSet(this, sleeper, self)) {
      LockSupport.unpark(sleeper);
      while (lightSleep == self) {
        LockSupport.park(this);
        boolean unused = Thread.interrupted();
      }
    }
  }

  public void wake() {
    LockSupport.unpark(consumer);
  }

  /** Called after a fence that follows the publishing of a plain result. */
  public void resultFinished(long index) {
    long now = awaited;
    if (now >> 1 == index || now == ANY_JOB) {
      wakeOnce(now);
    }
  }

  public void workerIsBusy() {
    busyWorkers.incrementAndGet();
  }

  public void workerIsIdle() {
    if (busyWorkers.decrementAndGet() == 0) {
      endLightSleep();
    }
  }

  public void endLightSleep() {
    long now = awaited;
    if ((now & LIGHTLY) != 0) {
      wakeOnce(now);
    }
  }

  private void wakeOnce(long seen) {
    if (AWAITED.compareAndSet(this, seen, NOBODY)) {
      wake();
    }
  }
}
