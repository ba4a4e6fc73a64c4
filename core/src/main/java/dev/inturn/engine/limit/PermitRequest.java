package dev.inturn.engine.limit;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.engine.base.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The places that a run, or a job that has lent its permits, has in the queues of limiters. It has
 * at most one in each, so runs take turns. One thread at a time uses it.
 *
 * <p>A job that lacks one permit gives back the others and queues for that one alone. That could
 * starve it, because two busy limiters may never be free at the same moment. So a permit that has
 * come a second time in vain is kept, if its limiter comes before the one that is lacking. That
 * order rules out a circular wait. It is kept for as long as the job has waited so far. That time
 * grows until it is enough, and yet a limiter that stays full never blocks the others for good.
 */
public final class PermitRequest {
  private static final long SHORTEST_KEEP_NANOS = MILLISECONDS.toNanos(1);

  private final class Place extends Permits.Place {
    final Permits limiter;
    final long since;
    @Nullable Place nextAnswered;
    boolean isAnswered;
    volatile int timesServed;
    volatile Clock.@Nullable Alarm keep;

    Place(Permits limiter) {
      super(forLender);
      this.limiter = limiter;
      this.since = limiter.clock.nanoTime();
    }

    @Override
    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the limiter's lock.
    boolean accept() {
      timesServed++;
      pushAnswered(this);
      return onServed.getAsBoolean();
    }

    void keepIfStarving() {
      if (keep == null && timesServed > 1 && limiter.kind != Permits.Kind.CREDIT) {
        long nanos = Math.max(SHORTEST_KEEP_NANOS, limiter.clock.nanoTime() - since);
        keep = limiter.clock.schedule(nanos, this::endKeep);
      }
    }

    private void endKeep() {
      synchronized (limiter) {
        timesServed = 0;
        keep = null;
        if (served.get()) {
          limiter.leave(this);
        }
      }
    }

    void leave() {
      Clock.Alarm alarm = keep;
      if (alarm != null) {
        alarm.cancel();
      }
      if (queued || served.get()) {
        limiter.leave(this);
      }
    }
  }

  private final boolean forLender;
  private final BooleanSupplier onServed;

  /** A place exists from when a permit is lacking until a job takes one of that limiter. */
  private final Map<Permits, Place> places = new HashMap<>(2);

  /** The places that were served since permits were last given back. */
  private final Queue<Place> setAside = new ConcurrentLinkedQueue<>();

  /** A stack of the places that were served, and that the owner has not seen. */
  private volatile @Nullable Place answered;

  /**
   * {@code onServed} is called under a limiter's lock when a permit has been set aside. It returns
   * whether someone will come to take it or give it back. If not, the next in the queue gets it.
   */
  public PermitRequest(boolean forLender, BooleanSupplier onServed) {
    this.forLender = forLender;
    this.onServed = onServed;
  }

  /** Whether {@link #giveBackUnused} may have something to do. Any thread may ask. */
  public boolean hasPermitsAside() {
    return answered != null || !setAside.isEmpty();
  }

  /** Whether it has no place anywhere. */
  public boolean isEmpty() {
    return places.isEmpty();
  }

  private synchronized void pushAnswered(Place place) {
    if (!place.isAnswered) {
      place.isAnswered = true;
      place.nextAnswered = answered;
      answered = place;
    }
  }

  private synchronized Place popAnswered() {
    Place place = requireNonNull(answered);
    answered = place.nextAnswered;
    place.isAnswered = false;
    return place;
  }

  /** Names each limiter that has served it since the last call. It precedes {@link #take}. */
  public void readAnswers(Consumer<Permits> served) {
    while (answered != null) {
      Place place = popAnswered();
      setAside.add(place);
      served.accept(place.limiter);
    }
  }

  /**
   * Whether it stands in the queue of one of the limiters {@code among}, for what this set needs.
   */
  public boolean waitsFor(PermitSet set, PermitSet among) {
    for (Permits limiter : among.limiters) {
      Place place = places.get(limiter);
      if (place != null && place.queued && place.amount == set.amountOf(limiter)) {
        return true;
      }
    }
    return false;
  }

  /** Takes all of these permits and returns null, or returns the limiter at which it now queues. */
  public @Nullable Permits take(PermitSet set) {
    int taken = 0;
    while (taken < set.limiters.length && take(set.limiters[taken], set.amounts[taken])) {
      taken++;
    }
    boolean all = taken == set.limiters.length;
    for (int i = 0; i < taken; i++) {
      Permits limiter = set.limiters[i];
      Place place = all ? places.remove(limiter) : places.get(limiter);
      if (all && place != null) {
        place.leave();
      } else if (place != null) {
        setAside.add(place);
        place.served.set(true);
        place.keepIfStarving();
      } else if (!all) {
        limiter.giveBack(set.amounts[i]);
      }
    }
    return all ? null : set.limiters[taken];
  }

  private boolean take(Permits limiter, long amount) {
    if (!places.containsKey(limiter) && limiter.tryTake(amount)) {
      return true;
    }
    Place place = places.computeIfAbsent(limiter, Place::new);
    boolean wasQueued = place.queued;
    boolean taken = limiter.takeOrQueue(place, amount);
    if (taken && wasQueued) {
      // The place may have stood for other jobs, which must hear that it has left the queue.
      pushAnswered(place);
    }
    return taken;
  }

  /** Gives back the permits that were set aside and are not kept. */
  public void giveBackUnused() {
    for (Place place = setAside.poll(); place != null; place = setAside.poll()) {
      if (place.served.get() && place.keep == null) {
        place.leave();
      }
    }
  }

  /** Stops waiting for these limiters, and remembers how long it has. */
  public void leaveQueues(PermitSet set) {
    for (Permits limiter : set.limiters) {
      Place place = places.get(limiter);
      if (place != null && place.queued) {
        place.leave();
      }
    }
  }

  /** Gives up its place at a limiter that no job needs any more. */
  public void forget(Permits limiter) {
    Place place = places.remove(limiter);
    if (place != null) {
      place.leave();
    }
  }

  /** Leaves every queue, and gives back every permit. */
  public void clear() {
    if (!places.isEmpty()) {
      places.values().forEach(Place::leave);
      places.clear();
    }
  }
}
