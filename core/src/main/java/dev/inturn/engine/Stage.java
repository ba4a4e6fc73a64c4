package dev.inturn.engine;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An attempt that goes on in a {@code CompletionStage}. It holds a slot and no thread. */
final class Stage<T extends @Nullable Object> extends Roster.Member {
  private final Run<T> run;
  private final Entry<T> entry;
  private final Attempt<T> attempt;
  private final CompletionStage<?> future;
  private final AtomicBoolean settled = new AtomicBoolean();

  /** Stands in for the entry, which may be cleared, if a result comes after a cancel. */
  private final Entry<T> late;

  Stage(Run<T> run, Entry<T> entry, Attempt<T> attempt, CompletionStage<?> future) {
    this.run = run;
    this.entry = entry;
    this.attempt = attempt;
    this.future = future;
    this.late = new Entry<>(entry.index, entry.input(), entry.detail);
  }

  /** For the worker, whose own membership keeps the roster open. */
  void follow() {
    run.roster.enter(this);
    try {
      CompletionStage<?> unused = future.whenComplete(this::complete);
    } catch (Throwable t) {
      complete(null, t);
    }
    if (!run.wants(entry.index)) {
      cancel();
    }
  }

  @Override
  void cancelAfter(long lastWanted) {
    if (entry.index > lastWanted) {
      cancel();
    }
  }

  /** Cancels the future, and ends the attempt even if the future takes no notice. */
  void cancel() {
    if (settled.get()) {
      return;
    }
    try {
      Future<?> cancellable = future instanceof Future<?> own ? own : future.toCompletableFuture();
      if (!cancellable.cancel(true) && cancellable.isDone()) {
        // Its outcome is on its way here, and the run must wait to discard it.
        return;
      }
    } catch (UnsupportedOperationException ignored) {
      // A stage that cannot be cancelled runs on; its result will be discarded.
    } catch (Throwable t) {
      run.fail(t, entry.index);
    }
    complete(null, new CancellationException());
  }

  private void complete(@Nullable Object value, @Nullable Throwable thrown) {
    if (!settled.compareAndSet(false, true)) {
      if (thrown == null) {
        run.discardLate(late, value);
      }
      return;
    }
    Throwable failure =
        thrown instanceof CompletionException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    try {
      attempt.settle(failure == null, value, failure);
      run.crew.giveBack(Crew.SLOT);
    } catch (Throwable t) {
      run.fail(t, entry.index);
    } finally {
      run.roster.leave(this, null);
    }
  }
}
