package dev.inturn.engine.queue;

import static dev.inturn.engine.ModelCheck.explore;
import static dev.inturn.engine.ModelCheck.exploreFromBothEnds;
import static dev.inturn.engine.ModelCheck.require;
import static dev.inturn.engine.ModelCheck.together;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The window and its two wake-ups, each alone under Lincheck. */
@Tag("slow")
@Tag("lincheck")
@Timeout(300)
final class WindowTest {
  private static void work(Window<Integer> window, LongConsumer finished) {
    Window.Claim claim = new Window.Claim();
    while (window.peek(claim, Long.MAX_VALUE)) {
      if (window.tryClaim(claim)) {
        Integer input = (Integer) window.takeItem(claim);
        window.finish(claim, input, input);
        finished.accept(claim.index);
      }
    }
  }

  private static void drain(Window<Integer> window, List<Object> delivered) {
    for (; window.hasTurn(); window.release()) {
      delivered.add(window.turnValue());
    }
  }

  /** The first chunk has two cells. */
  @ParameterizedTest
  @EnumSource(names = {"INPUT", "COMPLETION"})
  void everyInputIsClaimedAndDeliveredOnceAcrossChunks(Window.Order order) {
    explore(
        () -> {
          Window<Integer> window = new Window<>(order, 2);
          window.add(0);
          window.add(1);
          List<Object> delivered = new ArrayList<>();
          together(
              () -> drain(window, delivered),
              () -> work(window, index -> {}),
              () -> {
                window.add(2);
                work(window, index -> {});
              });
          drain(window, delivered);
          if (order == Window.Order.COMPLETION) {
            delivered.sort(null);
          }
          require(delivered.equals(List.of(0, 1, 2)), "delivered: " + delivered);
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"INPUT", "COMPLETION"})
  void aConsumerThatGoesToSleepIsWokenByItsTurn(Window.Order order) {
    exploreFromBothEnds(
        threads -> {
          Window<Integer> window = new Window<>(order);
          TurnSignal signal = new TurnSignal(window);
          window.add(0);
          window.add(1);
          boolean[] sleeps = {false};
          Runnable worker = () -> work(window, signal::resultFinished);
          threads.together(() -> sleeps[0] = signal.prepareToSleep(0), worker, worker);
          require(!sleeps[0] || !signal.isAwaited(), "a lost wake-up");
        });
  }

  /** The window is full, and its first job has finished. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProducerThatGoesToSleepIsWokenOnceThereIsRoomAndLittleWork(boolean windowless) {
    exploreFromBothEnds(
        threads -> {
          Window<Integer> window = new Window<>(Window.Order.INPUT);
          RoomSignal signal = new RoomSignal(window, 3, windowless);
          window.add(0);
          work(window, index -> {});
          for (long taken = 1; taken < signal.limit(); taken++) {
            window.add(1);
          }
          long taken = window.added();
          boolean[] sleeps = {false};
          threads.together(
              () -> sleeps[0] = signal.prepareToSleep(taken),
              () -> work(window, signal::claimed),
              () -> {
                window.release();
                signal.released();
              });
          require(!sleeps[0] || !signal.hasSleeper(), "a lost wake-up");
        });
  }
}
