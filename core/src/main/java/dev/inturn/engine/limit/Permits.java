package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Chain;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Flag;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The inside of a {@code Limiter}: a fair semaphore at which no thread waits. Free permits go
 * straight to the first place in the queue, and wait for it until they are enough, so a dear job is
 * never passed by cheap ones. Jobs take permits through a {@link PermitSet}, and queue through a
 * {@link PermitRequest}.
 */
public class Permits {
  /** The kinds of limiter, in the order in which a job takes their permits. */
  enum Kind {
    /** A job uses the permit up. */
    CREDIT,
    /** The permit falls free by itself. Keeping it costs others less than keeping the next. */
    RATE,
    /** A job holds the permit until it ends. */
    CONCURRENCY
  }

  /** A place in the queue. Only its owner takes its permit without the limiter's lock. */
  abstract static class Place extends Chain.Link<Place> {
    /** Whether it is for a job that has lent its permit. Such jobs come before all others. */
    final boolean isLender;

    volatile boolean queued;

    /** How many permits it asks for. Its owner writes that, under the limiter's lock. */
    long amount = 1;

    /** Whether its permits have been set aside for it. */
    final Flag served = new Flag();

    Place(boolean isLender) {
      this.isLender = isLender;
    }

    /** Called under the lock once it is served. If this returns false, it loses the permit. */
    abstract boolean accept();
  }

  private static final AtomicLong IDS = new AtomicLong();

  final Kind kind;
  private final long id = IDS.incrementAndGet();
  final Clock clock;

  /** The permits that are taken or set aside. They can exceed the limit. */
  final AtomicLong used = new AtomicLong();

  @GuardedBy("this")
  private final Chain<Place> lenders = new Chain<>();

  @GuardedBy("this")
  private final Chain<Place> newcomers = new Chain<>();

  /** Written under the lock. */
  private volatile int size;

  /** Whether anyone queues, or a pause lasts. Only then do taking and giving back need the lock. */
  private volatile boolean contended;

  /** Written under the lock. */
  private volatile Clock.@Nullable Alarm pause;

  @GuardedBy("this")
  private long pausedUntil;

  public Permits(int size, Clock clock) {
    this(Kind.CONCURRENCY, size, clock);
  }

  Permits(Kind kind, int size, Clock clock) {
    this.kind = kind;
    this.clock = clock;
    this.size = size;
  }

  final boolean comesBefore(Permits other) {
    return kind == other.kind ? id < other.id : kind.compareTo(other.kind) < 0;
  }

  public final int size() {
    return size;
  }

  public final synchronized int available() {
    serve();
    return pause != null ? 0 : (int) Math.max(0, size - used.get());
  }

  public synchronized void resize(int newSize) {

    size = newSize;
    serve();
  }

  /** Lets no job start for this long, or for as long as an earlier pause has left. */
  public final synchronized void pause(long nanos) {
    long until = clock.nanoTime() + nanos;
    if (nanos > 0 && (pause == null || until - pausedUntil > 0)) {
      if (pause != null) {
        pause.cancel();
      }
      pause = clock.schedule(nanos, () -> endPause(until));
      pausedUntil = until;
      serve();
    }
  }

  private synchronized void endPause(long until) {
    if (until == pausedUntil) {
      pause = null;
      serve();
    }
  }

  /** Called when a job starts with the permits that it has taken. */
  void jobStarts(long amount) {}

  /** Frees the permits whose time is up. */
  @GuardedBy("this")
  void expire() {}

  /** Called after permits were handed out. */
  @GuardedBy("this")
  void served(boolean someoneWaits) {}

  /** Takes the permits if they are free and nobody queues. It takes no lock. */
  final boolean tryTake(long amount) {
    return !contended && takeFree(amount);
  }

  /** A job that needs more than the whole limit starts when it is alone. */
  private boolean fits(long amount, long usedByOthers) {
    return usedByOthers + amount <= size || usedByOthers == 0;
  }

  private boolean takeFree(long amount) {
    for (long now = used.get(); fits(amount, now); now = used.get()) {
      if (used.compareAndSet(now, now + amount)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Takes the place's permits, or free ones. If they are lacking, the place is then in the queue.
   */
  final boolean takeOrQueue(Place place, long amount) {
    // The thread that has woken this one may still hold the lock, and waiting for that is slow.
    return (place.amount == amount && letsStart(place) && place.served.getAndSet(false))
        || queue(place, amount);
  }

  /** The limiter may have been paused or lowered since the permits were set aside. */
  private boolean letsStart(Place place) {
    return fits(place.amount, used.get() - place.amount) && (pause == null || place.isLender);
  }

  /** A place that now asks for another amount keeps its turn. */
  private synchronized boolean queue(Place place, long amount) {
    boolean hadItsTurn = (place.amount != amount || !letsStart(place)) && unserve(place);
    place.amount = amount;
    if (hadItsTurn) {
      queueOf(place).addFirst(place);
    } else if (!place.queued && !place.served.get()) {
      queueOf(place).add(place);
    }
    if (!place.served.get()) {
      place.queued = true;
      contended = true;
      serve(place);
    }
    return place.served.getAndSet(false);
  }

  @GuardedBy("this")
  private Chain<Place> queueOf(Place place) {
    return place.isLender ? lenders : newcomers;
  }

  /** Frees the permits that were set aside for the place, and returns whether there were any. */
  private boolean unserve(Place place) {
    boolean served = place.served.getAndSet(false);
    used.addAndGet(served ? -place.amount : 0);
    return served;
  }

  /** Takes the place out of the queue, or gives back its permits. */
  final synchronized void leave(Place place) {
    queueOf(place).remove(place);
    unserve(place);
    place.queued = false;
    serve();
  }

  final void giveBack(long amount) {
    used.addAndGet(-amount);
    if (contended) {
      synchronized (this) {
        serve();
      }
    }
  }

  @GuardedBy("this")
  final void serve() {
    serve(null);
  }

  /** The owner of the place {@code asking} is the current thread, and need not be told. */
  @GuardedBy("this")
  private void serve(@Nullable Place asking) {
    expire();
    for (Place next = nextQueue().first();
        next != null && takeFree(next.amount);
        next = nextQueue().first()) {
      nextQueue().remove(next);
      next.served.set(true);
      next.queued = false;
      if (next != asking && !next.accept()) {
        unserve(next);
      }
    }
    contended = pause != null || !nextQueue().isEmpty();
    served(pause == null && !newcomers.isEmpty());
  }

  /** A pause holds back only the jobs that have not started. */
  @GuardedBy("this")
  private Chain<Place> nextQueue() {
    return lenders.isEmpty() && pause == null ? newcomers : lenders;
  }
}
