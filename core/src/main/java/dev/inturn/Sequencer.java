package dev.inturn;

import dev.inturn.engine.push.SequenceRun;
import dev.inturn.engine.push.Submission;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks concurrently and their handlers one at a time, in the order of submission. For callers
 * that own the loop: a mailbox, a listener, a poll loop.
 *
 * <pre>{@code
 * try (Sequencer<IOException> sequencer = Jobs.atMost(8).sequencer()) {
 *   while (rows.next()) {
 *     String url = rows.getString(1);
 *     sequencer.submit(() -> fetch(url), page -> index.add(page));
 *   }
 *   sequencer.join();
 * }
 * }</pre>
 *
 * <h2>Threads</h2>
 *
 * <p>Any thread may call any method. Handlers run on a thread of the sequencer, with no call to
 * {@link #join} needed, and each sees the effects of those before it. A handler takes no slot; one
 * that throws ends the run under every policy. An idle sequencer holds no thread, so a program can
 * keep one per actor. Neither tasks nor handlers are inside a transaction that is bound to the
 * submitting thread.
 *
 * <h2>After the end</h2>
 *
 * <p>Once a failure has ended the run, submitting throws that same failure, also in callers that
 * were blocked. After {@link #cancel} or {@link #close} it throws {@code CancellationException},
 * and after {@link #join}, {@code IllegalStateException}. After a {@linkplain Jobs#stopOn stop} it
 * throws {@link RunStoppedException}.
 *
 * @param <X> the checked exception of the tasks and handlers
 */
public final class Sequencer<X extends Exception> implements AutoCloseable {
  private final SequenceRun run;

  Sequencer(SequenceRun run) {
    this.run = run;
  }

  /**
   * Adds a task, whose result goes to {@code handler} in turn. It blocks while the window is full,
   * except when called from this sequencer's own tasks and handlers, or from runs nested in them:
   * those exceed the window rather than wait for themselves.
   *
   * @throws X if a task's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; the task was then not added
   */
  public <R extends @Nullable Object> void submit(
      Task<? extends R, ? extends X> task, Sink<? super R, ? extends X> handler)
      throws X, InterruptedException {
    run.submit(new Submission<R>(task, handler), false, null);
  }

  /**
   * As {@link #submit}, but tasks with equal keys run one at a time, in the order of submission. A
   * null key restricts nothing. See {@link Results#serialBy}.
   *
   * @throws X if a task's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; nothing was then added
   */
  public <R extends @Nullable Object> void submitSerialBy(
      @Nullable Object key,
      Task<? extends R, ? extends X> task,
      Sink<? super R, ? extends X> handler)
      throws X, InterruptedException {
    run.submit(new Submission<R>(task, handler), false, key);
  }

  /**
   * As {@link #submit}, for a task that returns a future; see {@link Jobs#mapAsync(Iterable, Job)}.
   * The future's exception is thrown as it is, so choose {@code X} to cover it.
   *
   * @throws X if a task's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; nothing was then added
   */
  public <R extends @Nullable Object> void submitAsync(
      Task<? extends CompletionStage<? extends R>, ? extends X> task,
      Sink<? super R, ? extends X> handler)
      throws X, InterruptedException {
    run.submit(new Submission<R>(task, handler), true, null);
  }

  /**
   * As {@link #submit}, but returns false, and adds nothing, if the window is full.
   *
   * @throws X if a task's failure has already ended the run
   */
  public <R extends @Nullable Object> boolean trySubmit(
      Task<? extends R, ? extends X> task, Sink<? super R, ? extends X> handler) throws X {
    return run.trySubmit(new Submission<R>(task, handler), null);
  }

  /**
   * As {@link #submitSerialBy}, but returns false, and adds nothing, if the window is full.
   *
   * @throws X if a task's failure has already ended the run
   * @since 1.2
   */
  public <R extends @Nullable Object> boolean trySubmitSerialBy(
      @Nullable Object key,
      Task<? extends R, ? extends X> task,
      Sink<? super R, ? extends X> handler)
      throws X {
    return run.trySubmit(new Submission<R>(task, handler), key);
  }

  /**
   * Returns a future that completes when everything submitted so far has had its turn, and fails if
   * the sequencer fails or is cancelled first. Under {@link Jobs#keepGoing}, a failed task has had
   * its turn, and only {@link #join} reports it. Dependent actions may run on the handlers' thread.
   *
   * <p>Its {@code get} and {@code join} lend a job's permits, as do those of a future derived from
   * it. They throw {@code IllegalStateException} where the barrier would wait for the caller: in an
   * earlier task, in any handler, or in a run that is nested in one of those.
   */
  public CompletableFuture<Void> barrier() {
    return run.barrier();
  }

  /**
   * Waits until everything is handled, including what is submitted meanwhile, and no thread is
   * left. Then it throws the run's failure, if there is one.
   *
   * @throws X if a task has thrown it
   * @throws InterruptedException if interrupted, after cancelling the run and waiting for it
   * @throws java.util.concurrent.CancellationException if the sequencer was cancelled
   * @throws IllegalStateException if called from one of its own tasks or handlers
   */
  public void join() throws X, InterruptedException {
    run.join();
  }

  /** Interrupts the running tasks and handler and starts no more, without waiting. */
  public void cancel() {
    run.cancel();
  }

  /**
   * Cancels what is left and waits for it, unless called from one of its own tasks or handlers, or
   * from a thread that one of those has started. After a {@linkplain Jobs#stopOn stop}, it first
   * lets the work finish that has started, for as long as the grace lasts.
   *
   * @throws IllegalStateException if work was added and nobody has joined, cancelled or been thrown
   *     the failure; any failure is attached
   */
  @Override
  public void close() {
    run.close();
  }
}
