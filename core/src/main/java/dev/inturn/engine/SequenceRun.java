package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import dev.inturn.Sink;
import dev.inturn.Task;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A run whose results go to handlers, on a thread that exists while there is work. */
public final class SequenceRun extends PushRun<SequenceRun.Submission<?>> {
  /** A task and what happens at its turn. */
  public static class Submission<R extends @Nullable Object> {
    private final Task<?, ?> task;
    private final Sink<? super R, ?> handler;

    /** Set under the run's lock. */
    private Barriers.@Nullable Stretch stretch;

    /** The task returns an R, or a {@code CompletionStage} of one if submitted as async. */
    public Submission(Task<?, ?> task, Sink<? super R, ?> handler) {
      this.task = Checks.given("task", task);
      this.handler = Checks.given("handler", handler);
    }

    /** Called with the run locked, in order, before the task can start. */
    protected void added(long index) {}

    /** Called in place of the handler at a failed task's turn, before that ends the run. */
    protected void failed() throws Exception {}

    @SuppressWarnings({"unchecked", "NullAway"}) // As the constructor says.
    private void takeTurn(Entry<?> entry) throws Exception {
      if (entry.failed) {
        failed();
      } else {
        handler.accept((R) entry.value);
      }
    }
  }

  private final Barriers barriers = new Barriers(this);

  /** Whether a thread is the consumer. Passing it on orders one handler before the next. */
  private final AtomicBoolean delivering = new AtomicBoolean();

  private final Runnable whenEnded;

  private SequenceRun(Settings settings, Runnable whenEnded) {
    super(settings, orderOf(settings));
    this.whenEnded = whenEnded;
  }

  public static SequenceRun open(Settings settings) {
    return open(settings, () -> {});
  }

  /** Opens a run that calls {@code whenEnded}, which must not block, however it ends. */
  public static SequenceRun open(Settings settings, Runnable whenEnded) {
    SequenceRun run = new SequenceRun(settings, whenEnded);
    run.startDeadline();
    return run;
  }

  public void submit(Submission<?> submission, boolean async, @Nullable Object key)
      throws InterruptedException {
    push(submission, async, key);
  }

  public boolean trySubmit(Submission<?> submission) {
    return tryPush(submission, false);
  }

  /** The index of the job whose failure has ended the run, or {@link Failures#NO_INPUT}. */
  public long failedIndex() {
    return failures.causeIndex();
  }

  /** As {@link Loan#ofSlot}, on any thread that pauses for the job. */
  public Loan lendSlotOf(long index) {
    return pauses.lendSlot(index);
  }

  public CompletableFuture<Void> barrier() {
    Barrier barrier = barriers.place();
    Throwable failure = hasEnded() ? failBarriers() : null;
    if (failure != null) {
      // With nothing left to handle it has completed, and nobody has seen that yet.
      barrier.obtrudeException(failure);
    }
    return barrier;
  }

  private @Nullable Throwable failBarriers() {
    Throwable failure = failures.report(false);
    if (failure != null) {
      barriers.failAll(failure);
    }
    return failure;
  }

  @Override
  @Nullable Object call(Entry<Submission<?>> entry) throws Exception {
    return entry.input().task.call();
  }

  @Override
  void onAdd(Submission<?> submission) {
    submission.stretch = barriers.count();
    submission.added(window.added());
  }

  @Override
  void afterAdd() {
    super.afterAdd();
    if (!delivering.get() && held() > 0 && delivering.compareAndSet(false, true)) {
      spawn(new Deliverer());
    }
  }

  @Override
  void onEnd() {
    super.onEnd();
    whenEnded.run();
    failBarriers();
  }

  private final class Deliverer extends Occupant {
    Deliverer() {
      super(SequenceRun.this);
    }

    /** A failure that waits for its turn must leave the handlers before it alone. */
    @Override
    void cancelAfter(long lastWanted) {
      if (hasEnded()) {
        super.cancelAfter(-1);
      }
    }

    @Override
    void work() {
      long patience = patience(Threads.isVirtual(Thread.currentThread()));
      while (!hasEnded()) {
        Entry<Submission<?>> entry = window.poll();
        if (entry != null) {
          deliver(entry);
        } else if (held() > 0) {
          pause(Settings.UNBOUNDED);
        } else if (!stays(patience)) {
          return;
        }
      }
    }

    private void pause(long nanos) {
      boolean unused = Thread.interrupted();
      awaitTurn(() -> false, nanos);
    }

    private boolean stays(long patience) {
      if (patience > 0) {
        pause(patience);
        if (held() > 0) {
          return true;
        }
      }
      delivering.set(false);
      return held() > 0 && delivering.compareAndSet(false, true);
    }

    private void deliver(Entry<Submission<?>> entry) {
      Submission<?> submission = entry.input();
      announce(entry);
      arm(entry.index);
      try {
        if (hasEnded()) {
          return;
        } else if (entry.detail == null) {
          submission.takeTurn(entry);
        } else {
          entry.detail.context.around(() -> submission.takeTurn(entry));
        }
      } catch (Throwable t) {
        disarm(entry.index);
        fail(t, entry.index);
        return;
      } finally {
        disarm(entry.index);
      }
      Throwable failure = entry.failure();
      if (failure == null || !endsWith(entry, failure)) {
        // Room comes first, for whoever goes on from a barrier.
        release(entry);
        barriers.handled(requireNonNull(submission.stretch));
      }
    }
  }
}
