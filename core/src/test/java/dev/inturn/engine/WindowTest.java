package dev.inturn.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Lincheck explores the interleavings of a producer, two workers and a consumer. */
@Tag("slow")
final class WindowTest {
  private static final int INTERLEAVINGS = 300;

  @ParameterizedTest
  @EnumSource(names = {"INPUT", "COMPLETION"})
  @Timeout(300)
  void everyEntryIsClaimedOnceAndNoWakeUpIsLost(Window.Order order) {
    Lincheck.runConcurrentTest(INTERLEAVINGS, () -> race(order));
  }

  private static void race(Window.Order order) {
    Window<String> window = new Window<>(order);
    add(window);
    add(window);
    AtomicInteger claims = new AtomicInteger();
    AtomicInteger wakeUps = new AtomicInteger();
    Runnable worker =
        () -> {
          for (Entry<String> entry = window.claim(9); entry != null; entry = window.claim(9)) {
            claims.incrementAndGet();
            window.finish(entry);
            if (window.takeSleeper()) {
              wakeUps.incrementAndGet();
            }
          }
        };
    Thread producer =
        new Thread(
            () -> {
              add(window);
              worker.run();
            });
    Thread other = new Thread(worker);
    producer.start();
    other.start();

    List<Long> delivered = new ArrayList<>();
    drain(window, delivered);
    boolean sleeps = window.prepareToSleep();
    try {
      producer.join();
      other.join();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }

    boolean wakeUpLost = sleeps && delivered.size() < 3 && wakeUps.get() == 0;
    drain(window, delivered);
    if (order == Window.Order.COMPLETION) {
      delivered.sort(null);
    }
    if (wakeUpLost || claims.get() != 3 || !delivered.equals(List.of(0L, 1L, 2L))) {
      throw new AssertionError(
          "lost wake-up: " + wakeUpLost + ", claims: " + claims + ", delivered: " + delivered);
    }
  }

  private static void add(Window<String> window) {
    Entry<String> entry = new Entry<>(window.added(), "input", null);
    window.add(entry);
    window.offer(entry);
  }

  private static void drain(Window<String> window, List<Long> delivered) {
    for (Entry<String> entry = window.poll(); entry != null; entry = window.poll()) {
      delivered.add(entry.index);
      window.release(entry);
    }
  }
}
