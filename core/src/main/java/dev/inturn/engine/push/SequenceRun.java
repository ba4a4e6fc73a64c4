package dev.inturn.engine.push;

import dev.inturn.engine.base.Flag;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A run whose results go to handlers, on a thread that exists while there is work. */
public final class SequenceRun extends PushRun<Submission<?>> {
  private final Barriers barriers;

  /** Whether a thread is the consumer. Passing it on orders one handler before the next. */
  private final Flag delivering = new Flag();

  private volatile @Nullable Runnable whenEnded;

  public SequenceRun(Settings settings) {
    super(settings, true);
    barriers = new Barriers(state);
    engine.start();
  }

  /** Sets what is called however the run ends, before anything is submitted. It must not block. */
  public void whenEnded(Runnable action) {
    whenEnded = action;
  }

  public void submit(Submission<?> submission, boolean async, @Nullable Object key)
      throws InterruptedException {
    checkKey("submitSerialBy", key);
    push(submission, async, key);
  }

  public boolean trySubmit(Submission<?> submission, @Nullable Object key) {
    checkKey("trySubmitSerialBy", key);
    return tryPush(submission, key, false);
  }

  private void checkKey(String call, @Nullable Object key) {
    if (key != null) {
      settings.refuseHedgeWith(call, "serialBy lets no copy run beside a job with its key");
    }
  }

  @Override
  Object asGiven(Submission<?> submission) {
    return submission.asGiven();
  }

  @SuppressWarnings("NullAway") // The only Void is null.
  public CompletableFuture<Void> barrier() {
    Context context = Context.capture(settings.carriers());
    Barrier<Void> barrier;
    boolean due;
    synchronized (entrance) {
      barrier = new Barrier<>(state, barriers, this::tellsOwner, engine.window.added());
      due = barriers.place(barrier, context);
    }
    boolean undecided = state.isUndecided();
    Throwable failure = state.hasEnded() && !undecided ? state.report(false) : null;
    if (undecided) {
      engine.errands().addOrFail(this::settleBarriersOnceDecided);
    } else if (failure != null) {
      barriers.settleAll();
      // With nothing left to handle it may have completed, and nobody has seen that yet.
      barrier.obtrudeException(failure);
    } else if (due) {
      barrier.complete(null);
    }
    return barrier;
  }

  @Override
  public @Nullable Object call(long index, Submission<?> submission) throws Exception {
    return submission.task.call();
  }

  @Override
  public void adding(Submission<?> submission, long index) {
    submission.stretch = barriers.count();
    submission.added(index);
  }

  @Override
  public void added() {
    super.added();
    if (!delivering.get() && entrance.held() > 0 && delivering.compareAndSet(false, true)) {
      try {
        new HandlerThread(engine, entrance, barriers, delivering).start();
      } catch (OutOfMemoryError e) {
        state.abort(e);
      }
    }
  }

  @Override
  public void wake() {
    super.wake();
    barriers.awaitingEnd.wakeAll();
  }

  @Override
  public void afterCancel() {
    Runnable action = whenEnded;
    if (action != null) {
      action.run();
    }
    if (state.isUndecided()) {
      engine.errands().add(this::settleBarriersOnceDecided);
    } else {
      barriers.settleAll();
    }
  }

  private void settleBarriersOnceDecided() {
    Hooks.call(state, Failures.NO_INPUT, state.timeouts::awaitNone);
    barriers.settleAll();
  }
}
