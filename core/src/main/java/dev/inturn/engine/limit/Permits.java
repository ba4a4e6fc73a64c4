package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Chain;
import dev.inturn.engine.base.Clock;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The inside of a {@code Limiter}: a fair semaphore at which no thread waits. A free permit goes
 * straight to the first place in the queue. Jobs take permits through a {@link PermitSet}, and
 * queue through a {@link PermitRequest}.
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

    /** Whether a permit has been set aside for it. */
    final AtomicBoolean served = new AtomicBoolean();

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

  /** Negative while the limit is exceeded. */
  final AtomicInteger free;

  @GuardedBy("this")
  private final Chain<Place> lenders = new Chain<>();

  @GuardedBy("this")
  private final Chain<Place> newcomers = new Chain<>();

  @GuardedBy("this")
  private int size;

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
    this.free = new AtomicInteger(size);
  }

  final boolean comesBefore(Permits other) {
    return kind == other.kind ? id < other.id : kind.compareTo(other.kind) < 0;
  }

  public final synchronized int size() {
    return size;
  }

  public final synchronized int available() {
    serve();
    return pause != null ? 0 : Math.max(0, free.get());
  }

  public synchronized void resize(int newSize) {
    free.addAndGet(newSize - size);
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

  /** Called when a job starts with a permit that it has taken. */
  void jobStarts() {}

  /** Frees the permits whose time is up. */
  @GuardedBy("this")
  void expire() {}

  /** Called after permits were handed out. */
  @GuardedBy("this")
  void served(boolean someoneWaits) {}

  /** Takes a permit if one is free and nobody queues. It takes no lock. */
  final boolean tryTake() {
    return !contended && takeFree();
  }

  private boolean takeFree() {
    for (int now = free.get(); now > 0; now = free.get()) {
      if (free.compareAndSet(now, now - 1)) {
        return true;
      }
    }
    return false;
  }

  /** Takes the place's permit, or a free one. If there is none, the place is then in the queue. */
  final boolean takeOrQueue(Place place) {
    // The thread that has woken this one may still hold the lock, and waiting for that is slow.
    return (letsStart(place) && place.served.getAndSet(false)) || queue(place);
  }

  /** The limiter may have been paused or lowered since the permit was set aside. */
  private boolean letsStart(Place place) {
    return free.get() >= 0 && (pause == null || place.isLender);
  }

  private synchronized boolean queue(Place place) {
    if (!letsStart(place) && place.served.getAndSet(false)) {
      free.incrementAndGet();
    }
    if (!place.queued && !place.served.get()) {
      (place.isLender ? lenders : newcomers).add(place);
      place.queued = true;
      contended = true;
      serve(place);
    }
    return place.served.getAndSet(false);
  }

  /** Takes the place out of the queue, or gives back its permit. */
  final synchronized void leave(Place place) {
    (place.isLender ? lenders : newcomers).remove(place);
    free.addAndGet(place.served.getAndSet(false) ? 1 : 0);
    place.queued = false;
    serve();
  }

  final void giveBack() {
    free.incrementAndGet();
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
    for (Place next = nextQueue().first(); next != null && takeFree(); next = nextQueue().first()) {
      nextQueue().remove(next);
      next.served.set(true);
      next.queued = false;
      if (next != asking && !next.accept() && next.served.getAndSet(false)) {
        free.incrementAndGet();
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
