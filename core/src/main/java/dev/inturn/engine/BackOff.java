package dev.inturn.engine;

import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A job between two attempts. It keeps its key and its place in the window, and no thread. */
final class BackOff<T extends @Nullable Object> extends Roster.Member {
  private final Run<T> run;
  private final Entry<T> entry;
  private final AtomicBoolean over = new AtomicBoolean();
  private volatile Clock.@Nullable Alarm alarm;

  private BackOff(Run<T> run, Entry<T> entry) {
    this.run = run;
    this.entry = entry;
  }

  /** Lets the entry start again after the delay. */
  static <T extends @Nullable Object> void start(Run<T> run, Entry<T> entry, long delayNanos) {
    if (delayNanos == 0) {
      run.admission.resume(entry);
      return;
    }
    BackOff<T> backOff = new BackOff<>(run, entry);
    run.roster.enter(backOff);
    run.backingOff.incrementAndGet();
    try {
      backOff.alarm = run.settings.clock.schedule(delayNanos, backOff::end);
    } catch (Throwable t) {
      run.fail(t, entry.index);
    }
    if (!run.wants(entry.index)) {
      backOff.cancelAfter(-1);
    }
  }

  @Override
  void cancelAfter(long lastWanted) {
    if (entry.index > lastWanted) {
      Clock.Alarm pending = alarm;
      if (pending != null) {
        pending.cancel();
      }
      end();
    }
  }

  /** Admission never hands out an entry that is no longer wanted, so this serves a cancel too. */
  private void end() {
    if (over.compareAndSet(false, true)) {
      try {
        run.backingOff.decrementAndGet();
        run.admission.resume(entry);
        run.crew.callIfNeeded();
        run.pauses.seatRetries();
      } finally {
        run.roster.leave(this, null);
      }
    }
  }
}
