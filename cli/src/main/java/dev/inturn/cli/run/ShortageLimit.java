package dev.inturn.cli.run;

import dev.inturn.Limiter;
import dev.inturn.cli.process.Shortage;
import dev.inturn.cli.text.Warnings;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;

/**
 * Runs fewer jobs at once while the system refuses processes or threads, and more again once it has
 * stopped. Other programs share those limits, so no count at the start can rule this out. Guarded
 * by itself.
 */
final class ShortageLimit {
  private static final Duration INTERVAL = Duration.ofSeconds(1);
  private static final Duration PAUSE = Duration.ofMillis(20);

  /** With no job running that could make room, so many refusals in a row end the run. */
  private static final int MOST_IDLE_REFUSALS = 500;

  final Limiter limiter;
  private final int slots;
  private final IntSupplier running;
  private final Warnings warnings;
  private int limit;
  private long loweredAt = System.nanoTime() - INTERVAL.toNanos();
  private int idleRefusals;

  ShortageLimit(int slots, IntSupplier running, Warnings warnings) {
    this.slots = slots;
    this.running = running;
    this.warnings = warnings;
    limit = slots;
    limiter = Limiter.of(slots);
  }

  /** Notes a refusal. */
  synchronized void lower() {
    if (System.nanoTime() - loweredAt >= INTERVAL.toNanos()) {
      resize(Math.min(limit, running.getAsInt()) * 3 / 4);
    }
  }

  /** Notes a job that has run. */
  synchronized void raise() {
    idleRefusals = 0;
    if (limit < slots && System.nanoTime() - loweredAt >= INTERVAL.toNanos()) {
      resize(limit + 1 + limit / 8);
    }
  }

  private void resize(int size) {
    loweredAt = System.nanoTime();
    limit = Math.clamp(size, 1, slots);
    limiter.resize(limit);
  }

  /** Waits a moment for a job to end, or throws the refusal if waiting has not helped. */
  void awaitRoom(Shortage refusal) throws Shortage {
    synchronized (this) {
      if (running.getAsInt() == 0 && ++idleRefusals > MOST_IDLE_REFUSALS) {
        throw refusal;
      }
      lower();
    }
    warnings.warn(
        "shortage",
        "the system refuses more processes ("
            + refusal.getMessage()
            + "), so fewer jobs run at once; lower -j, or raise ulimit -u");
    LockSupport.parkNanos(PAUSE.toNanos());
  }
}
