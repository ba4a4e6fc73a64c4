package dev.inturn.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jetbrains.lincheck.Lincheck;

/**
 * Lets Lincheck explore the interleavings of a few threads. A thread that sleeps for ever fails.
 */
public final class ModelCheck {
  /** More can be asked for with {@code -Dinturn.interleavings}. */
  private static final int INTERLEAVINGS = Integer.getInteger("inturn.interleavings", 200);

  private ModelCheck() {}

  public static void explore(Runnable scenario) {
    Lincheck.runConcurrentTest(INTERLEAVINGS, scenario);
  }

  /** Runs three threads in one of two orders. */
  public record Threads(boolean backwards) {
    public void together(Runnable first, Runnable second, Runnable third) {
      ModelCheck.together(backwards ? third : first, second, backwards ? first : third);
    }
  }

  /** Lincheck begins with the fewest switches, and so seldom lets the first thread come last. */
  public static void exploreFromBothEnds(Consumer<Threads> scenario) {
    explore(() -> scenario.accept(new Threads(false)));
    explore(() -> scenario.accept(new Threads(true)));
  }

  /**
   * Runs the first on this thread and each other on its own, and waits for all, through interrupts.
   */
  public static void together(Runnable first, Runnable... others) {
    // Lincheck does not see a thread that is started through a method reference.
    List<Thread> threads = new ArrayList<>();
    for (Runnable other : others) {
      Thread thread = new Thread(other);
      thread.start();
      threads.add(thread);
    }
    first.run();
    boolean interrupted = false;
    for (int i = 0; i < threads.size(); ) {
      try {
        threads.get(i).join();
        i++;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** AssertJ would have Lincheck explore it too. */
  public static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
