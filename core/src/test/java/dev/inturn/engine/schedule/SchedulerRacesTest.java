package dev.inturn.engine.schedule;

import static dev.inturn.engine.ModelCheck.explore;
import static dev.inturn.engine.ModelCheck.require;
import static dev.inturn.engine.ModelCheck.together;

import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The scheduler's wake-ups, alone under Lincheck. The test's threads play the workers. */
@Tag("slow")
@Tag("lincheck")
@Timeout(300)
final class SchedulerRacesTest {
  /** The one worker that is awake goes idle, or starts a long job, while an input is added. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anInputGetsExactlyOneCallWhileASlotIsFree(boolean goesIdle) {
    explore(
        () -> {
          BareScheduler run = new BareScheduler(goesIdle ? 1 : 2, PermitSet.NONE);
          require(run.slots.tryCall(1), "no slot");
          Runnable worker =
              goesIdle
                  ? () ->
                      run.scheduler.pool.becomeIdle(run.calls::incrementAndGet, Slots.CALLED, true)
                  : () -> run.slots.giveBack(Slots.ON_ITS_WAY);
          together(worker, () -> run.add(null));
          require(run.calls.get() == 1, run.calls + " calls");
        });
  }

  @Test
  void aJobBehindItsKeyStartsOnceAndNotTooSoon() {
    explore(
        () -> {
          BareScheduler run = new BareScheduler(9, PermitSet.NONE);
          run.add("key");
          List<Long> started = new ArrayList<>();
          Runnable worker =
              () -> {
                for (Entry<Integer> job = run.claim(); job != null; job = run.claim()) {
                  started.add(job.index());
                  started.add(job.index());
                  run.scheduler.passKeysOn(job);
                }
              };
          together(
              worker,
              () -> {
                run.add("key");
                worker.run();
              });
          require(started.equals(List.of(0L, 0L, 1L, 1L)), "started: " + started);
        });
  }

  /** A worker finds no permit and goes idle, while the permit is given back. */
  @Test
  void aPermitThatFallsFreeIsTakenOrGetsACall() {
    explore(
        () -> {
          PermitSet limiters = PermitSet.NONE.with(new Permits(1, SystemClock.INSTANCE));
          require(limiters.tryTake(), "not free");
          BareScheduler run = new BareScheduler(1, limiters);
          run.add(null);
          boolean[] started = {false};
          together(() -> started[0] = run.arrive() != null, limiters::release);
          require(run.calls.get() == (started[0] ? 1 : 2), run.calls + " calls");
          require(started[0] || run.arrive() != null, "a call in vain");
        });
  }
}
