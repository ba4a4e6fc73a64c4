package dev.inturn.engine.limit;

import static dev.inturn.engine.ModelCheck.explore;
import static dev.inturn.engine.ModelCheck.require;
import static dev.inturn.engine.ModelCheck.together;

import dev.inturn.engine.base.SystemClock;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Permits and slots, alone under Lincheck. */
@Tag("slow")
@Tag("lincheck")
@Timeout(300)
final class PermitsTest {
  private static void use(AtomicInteger users) {
    require(users.incrementAndGet() == 1, "two users of one permit");
    users.decrementAndGet();
  }

  /** Waits as a job that has lent its permits does. Returns false, with none, if it gives up. */
  private static boolean acquire(PermitSet limiters, BooleanSupplier givesUp) {
    Thread self = Thread.currentThread();
    PermitRequest request =
        new PermitRequest(
            false,
            () -> {
              LockSupport.unpark(self);
              return true;
            });
    boolean taken = request.take(limiters) == null;
    for (; !taken && !givesUp.getAsBoolean(); taken = request.take(limiters) == null) {
      request.giveBackUnused();
      LockSupport.park();
      request.readAnswers(limiter -> {});
    }
    request.clear();
    return taken;
  }

  private static Runnable job(PermitSet limiters, AtomicInteger... users) {
    return () -> {
      require(limiters.tryTake() || acquire(limiters, () -> false), "no permits");
      for (AtomicInteger ofOne : users) {
        use(ofOne);
      }
      limiters.release();
    };
  }

  @Test
  void jobsOnOneAndOnBothLimitersAllGetThroughAndLeaveThemFree() {
    explore(
        () -> {
          Permits first = new Permits(1, SystemClock.INSTANCE);
          Permits second = new Permits(1, SystemClock.INSTANCE);
          AtomicInteger ofFirst = new AtomicInteger();
          AtomicInteger ofSecond = new AtomicInteger();
          together(
              job(PermitSet.NONE.with(second).with(first), ofFirst, ofSecond),
              job(PermitSet.NONE.with(first), ofFirst),
              job(PermitSet.NONE.with(second), ofSecond));
          require(first.available() == 1 && second.available() == 1, "a lost permit");
        });
  }

  @Test
  void aWaiterThatGivesUpHasAllPermitsOrNone() {
    explore(
        () -> {
          Permits first = new Permits(1, SystemClock.INSTANCE);
          Permits second = new Permits(1, SystemClock.INSTANCE);
          PermitSet both = PermitSet.NONE.with(first).with(second);
          require(second.tryTake(1), "not free");
          AtomicBoolean cancelled = new AtomicBoolean();
          Thread waiter = Thread.currentThread();
          boolean[] served = {false};
          together(
              () -> served[0] = acquire(both, cancelled::get),
              () -> second.giveBack(1),
              () -> {
                cancelled.set(true);
                LockSupport.unpark(waiter);
              });
          int free = served[0] ? 0 : 1;
          require(first.available() == free && second.available() == free, "a part of the permits");
        });
  }

  @Test
  void aLenderAndItsBorrowerNeverWorkAtOnce() {
    explore(
        () -> {
          Slots slots = new Slots(1, () -> {});
          require(slots.tryTake(), "not free");
          slots.lend(5);
          AtomicInteger users = new AtomicInteger();
          Runnable retry =
              () -> {
                if (slots.tryTake()) {
                  if (slots.lastStartable(false) >= 0) {
                    use(users);
                  }
                  slots.giveBack(Slots.SLOT);
                }
              };
          Runnable lender =
              () -> {
                try {
                  slots.awaitReturn(() -> slots.tryTakeBack(5, false));
                } catch (InterruptedException e) {
                  throw new AssertionError(e);
                }
                use(users);
              };
          together(lender, retry, retry);
        });
  }
}
