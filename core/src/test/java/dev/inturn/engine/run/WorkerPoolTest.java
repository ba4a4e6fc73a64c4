package dev.inturn.engine.run;

import static dev.inturn.engine.ModelCheck.explore;
import static dev.inturn.engine.ModelCheck.require;
import static dev.inturn.engine.ModelCheck.together;

import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.limit.WeightBudget;
import dev.inturn.engine.queue.Admission;
import dev.inturn.engine.queue.Window;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The wake-up of workers, alone under Lincheck. */
@Tag("slow")
@Tag("lincheck")
@Timeout(300)
final class WorkerPoolTest {
  /** The one worker that is awake goes to rest, or starts a long job, while an input is added. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anInputGetsExactlyOneCallWhileASlotIsFree(boolean rests) {
    explore(
        () -> {
          Window<Integer> window = new Window<>(Window.Order.INPUT);
          Admission<Integer> admission = new Admission<>(window, PermitSet.NONE, WeightBudget.NONE);
          AtomicInteger calls = new AtomicInteger();
          WorkerPool pool =
              new WorkerPool(
                  rests ? 1 : 2,
                  false,
                  () -> Long.MAX_VALUE,
                  admission,
                  () -> calls.incrementAndGet() > 0);
          require(pool.slots().tryCall(1, false), "no slot");
          Runnable worker =
              rests
                  ? () -> pool.rest(calls::incrementAndGet, Slots.SLOT | Slots.WAKE_PENDING, true)
                  : () -> pool.slots().giveBack(Slots.WAKE_PENDING);
          together(
              worker,
              () -> {
                window.add(0);
                pool.call();
              });
          require(calls.get() == 1, calls + " calls");
        });
  }
}
