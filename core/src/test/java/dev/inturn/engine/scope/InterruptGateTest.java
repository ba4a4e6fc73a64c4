package dev.inturn.engine.scope;

import static dev.inturn.engine.ModelCheck.explore;
import static dev.inturn.engine.ModelCheck.require;
import static dev.inturn.engine.ModelCheck.together;

import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The interrupt protocol, alone under Lincheck. The jobs above index 3 are cancelled. */
@Tag("slow")
@Tag("lincheck")
@Timeout(300)
final class InterruptGateTest {
  private static final long LAST_WANTED = 3;

  private static final class Rig {
    final AtomicBoolean cancelling = new AtomicBoolean();
    final InterruptGate gate =
        new InterruptGate(
            new Cancellation() {
              @Override
              public boolean isOpen() {
                return !cancelling.get();
              }

              @Override
              public boolean isCancelledQuietly(long index) {
                return false;
              }
            });

    void cancel() {
      cancelling.set(true);
      gate.interruptAfter(LAST_WANTED);
    }

    /** As a worker begins a job, and returns whether it does. */
    boolean begin(long index) {
      gate.rearm(index);
      if (!gate.isStillClean()) {
        gate.disarm();
        gate.arm(index);
        return index <= LAST_WANTED;
      }
      return true;
    }
  }

  @Test
  void aCancelledJobIsInterruptedOrNeverBegins() {
    explore(
        () -> {
          Rig rig = new Rig();
          boolean[] began = {false};
          together(() -> began[0] = rig.begin(5), () -> rig.cancel());
          require(!began[0] || rig.gate.hasInterrupted(), "a job that runs on");
          boolean unused = Thread.interrupted();
        });
  }

  @Test
  void theInterruptOfOneJobNeverReachesTheNext() {
    explore(
        () -> {
          Rig rig = new Rig();
          rig.gate.arm(5);
          together(() -> rig.begin(2), () -> rig.cancel());
          require(!rig.gate.hasInterrupted() && !Thread.interrupted(), "a stray interrupt");
        });
  }

  @Test
  void anInterruptWaitsForAWriteAndIsNotLost() {
    explore(
        () -> {
          Rig rig = new Rig();
          rig.gate.arm(5);
          together(
              () -> {
                rig.gate.hold(() -> false);
                boolean before = rig.gate.hasInterrupted();
                require(rig.gate.hasInterrupted() == before, "an interrupt in a write");
                rig.gate.hold(null);
              },
              () -> rig.cancel());
          require(rig.gate.hasInterrupted(), "a lost interrupt");
          boolean unused = Thread.interrupted();
        });
  }
}
