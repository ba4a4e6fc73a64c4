package dev.inturn.engine.queue;

import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.Yielding;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets the consumer sleep until the next turn has come.
 *
 * <p>The consumer writes which job it waits for, and then looks at the window again. A worker
 * publishes a result, makes a fence, and then reads which job is awaited. So one of the two sees
 * the other, and a result that nobody waits for costs one read.
 *
 * <p>A consumer that is in no hurry sleeps <em>lightly</em>: it asks to be woken by a later job, by
 * a failure and by a worker that runs out of work, rather than by the very next result.
 */
public final class TurnSignal {
  private static final AtomicLongFieldUpdater<TurnSignal> AWAITED =
      AtomicLongFieldUpdater.newUpdater(TurnSignal.class, "awaited");
  private static final long NOBODY = -2;
  private static final long ANY_JOB = Long.MAX_VALUE - 1;
  private static final long LIGHTLY = 1;

  private final Window<?> window;
  public final Yielding yielding;
  private final BooleanSupplier ended;

  /** Twice the awaited index, plus {@link #LIGHTLY}; or one of the other two constants. */
  private volatile long awaited = NOBODY;

  private volatile @Nullable Thread consumer;

  public TurnSignal(Window<?> window, Yielding yielding, BooleanSupplier ended) {
    this.window = window;
    this.yielding = yielding;
    this.ended = ended;
  }

  /**
   * Sleeps until the next turn may have come, the run has ended, {@code otherNews} holds or the
   * time is up. Whoever makes {@code otherNews} true must then call {@link #wake}. If {@code ahead}
   * is positive, the sleep is light, and may last until that many more results are ready.
   */
  public void awaitTurn(BooleanSupplier otherNews, long ahead, long nanos) {
    BooleanSupplier news =
        () -> window.hasTurn() || ended.getAsBoolean() || otherNews.getAsBoolean();
    if (yielding.until(news)) {
      return;
    }
    if (prepareToSleep(ahead)) {
      sleep(() -> !isAwaited() || otherNews.getAsBoolean(), nanos);
    }
    awaited = NOBODY;
    consumer = null;
  }

  /** Returns whether the consumer may sleep. If so, it is woken once it is no longer awaiting. */
  public boolean prepareToSleep(long ahead) {
    consumer = Thread.currentThread();
    awaited =
        window.order == Window.Order.INPUT
            ? 2 * (window.released() + ahead) + (ahead > 0 ? LIGHTLY : 0)
            : ANY_JOB;
    return !window.hasTurn();
  }

  boolean isAwaited() {
    return awaited != NOBODY;
  }

  /** As {@link #awaitTurn}, but not for a turn. */
  public void sleep(BooleanSupplier news, long nanos) {
    consumer = Thread.currentThread();
    if (!news.getAsBoolean() && !ended.getAsBoolean()) {
      Parking.once(this, nanos);
    }
    consumer = null;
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
