package dev.inturn;

import static dev.inturn.engine.base.Checks.given;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.PrivateFields;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.journal.TypedJournal;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.pull.Needs;
import dev.inturn.engine.pull.Pipeline;
import dev.inturn.engine.pull.ResultStream;
import dev.inturn.engine.pull.ResultSubscription;
import dev.inturn.engine.pull.Terminal;
import dev.inturn.io.Journal;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The results of a job per input, which have not been computed yet.
 *
 * <pre>{@code
 * Results<URI, Page, IOException> pages = Jobs.atMost(16).map(urls, url -> fetch(url));
 * pages.serialBy(URI::getHost).forEach(page -> index(page));
 * }</pre>
 *
 * <h2>Running the jobs</h2>
 *
 * <p>A {@code Results} is immutable. The terminal calls are {@link #forEach}, {@link #toList},
 * {@link #first}, {@link #stream} and a subscription to {@link #publisher}. Each is one run and
 * reads the inputs again, which a {@code Stream} allows only once.
 *
 * <p>Results are also the {@link Inputs} of a further stage, whose terminal call then runs both.
 *
 * <h2>Failures</h2>
 *
 * <p>An exception from the source counts as the failure of the input that it did not give, and ends
 * the inputs. An interrupt of the caller, or an exception from the consumer, ends the run under
 * every policy.
 *
 * @param <T> the input
 * @param <R> the result
 * @param <X> the checked exception of the jobs
 */
public final class Results<
        T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
    implements Inputs<R, X> {
  final Pipeline<T, R> pipeline;

  Results(Pipeline<T, R> pipeline) {
    this.pipeline = pipeline;
  }

  /**
   * Runs jobs whose inputs have equal keys one at a time, in input order. Keys are compared with
   * {@code equals}, so wrap a {@code byte[]} in a {@code ByteBuffer}. A null key restricts nothing.
   * A job that waits for its key holds no slot. Delivery stays in the order of all inputs, so the
   * last input delivered is a safe offset to commit. That does not hold under {@link
   * Jobs#completionOrder}, or under {@link Jobs#keepGoing}, where a key and delivery go on past a
   * failed input.
   *
   * <p>The function is called as each input is read. If it throws, the source has failed.
   *
   * @throws IllegalStateException if a key is already set
   */
  public Results<T, R, X> serialBy(Function<? super T, ?> key) {
    return new Results<>(pipeline.withNeeds(pipeline.needs().withKey(given("serialBy", key))));
  }

  /**
   * Makes each attempt take as many permits of this limiter as its input costs: tokens of a {@link
   * Limiter#rate}, say, or megabytes of a {@link Limiter#of}. A batch costs the sum of its inputs.
   * Each call adds one limiter. If that is also one of {@link Jobs#limiter}, the cost takes the
   * place of the one permit.
   *
   * <p>A dear job that waits for this limiter is not passed by cheap ones, in this run or another.
   * One that costs more than the whole limit runs alone: it starts when no permit is in use, and
   * has the limiter to itself, a rate for one period. The wait is no part of a time-out.
   *
   * <p>The function is called as each input is read. If it throws or returns a negative number, the
   * source has failed.
   *
   * @throws IllegalStateException if a cost is already set for this limiter
   * @since 1.2
   */
  public Results<T, R, X> cost(Limiter limiter, ToIntFunction<? super T> permits) {
    Needs<T> needs =
        pipeline.needs().withCost(given("limiter", limiter).permits, given("permits", permits));
    Settings settings = new SettingsBuilder(pipeline.settings()).addLimiter(limiter).build();
    return new Results<>(pipeline.withSettings(settings).withNeeds(needs));
  }

  /**
   * Makes each attempt take a permit of the limiter that its input chooses, such as that of its
   * host. A null restricts nothing. Each call adds one function, so a host can have a limit and a
   * rate. A batch takes one permit of each limiter that its inputs choose.
   *
   * <p>A job whose limiter is full or paused holds no slot, and later jobs with other limiters
   * start before it. Only jobs in the {@linkplain Jobs#window window} can, so make that wide enough
   * to reach across several hosts.
   *
   * <p>The function is called as each input is read. If it throws, the source has failed.
   *
   * @since 1.2
   */
  public Results<T, R, X> limiterBy(Function<? super T, @Nullable Limiter> limiter) {
    given("limiterBy", limiter);
    Function<T, @Nullable Permits> choice =
        input -> {
          Limiter chosen = limiter.apply(input);
          return chosen == null ? null : chosen.permits;
        };
    return new Results<>(pipeline.withNeeds(pipeline.needs().withChoice(choice)));
  }

  /**
   * Keeps each success in the journal, and runs no job whose result an earlier run has kept. That
   * result is delivered in its turn instead, so the consumer sees what an unbroken run would have
   * given it. It needs no slot, permit or cost, and listeners do not hear of it. Its {@link
   * Outcome} has no attempts.
   *
   * <p>Inputs are matched by their ids, so they may be reordered or extended. Each record serves
   * one input of a run. The id must cover everything on which the result depends. The function is
   * called as each input is read. If it throws or returns null, the source has failed.
   *
   * <p>Results that a failure or a stop leaves undelivered are kept too, except those of jobs that
   * were interrupted. A batch is given only the inputs that are missing. The elements of a {@code
   * flatMap} job are kept together when it ends, so their bytes must fit into memory.
   *
   * <p>If the journal cannot be read or written, the run ends with {@code UncheckedIOException}
   * under every policy. The terminal call throws {@code IllegalStateException} if the journal is
   * closed, or if another run or stage is using it.
   *
   * @throws IllegalStateException if a journal is already set, or these results are outcomes
   * @since 1.2
   */
  public Results<T, R, X> journal(Journal<R> journal, Function<? super T, String> id) {
    if (pipeline.values().outcomes()) {
      throw new IllegalStateException("journal must come before outcomes: it keeps only successes");
    }
    TypedJournal<?> typed =
        PrivateFields.read(given("journal", journal), "typed", TypedJournal.class);
    Needs<T> needs = pipeline.needs().withJournal(typed, given("id", id));
    return new Results<>(pipeline.withNeeds(needs));
  }

  /**
   * Passes each result that was computed but never delivered to {@code cleanup}, exactly once:
   * those left when the run ends, those of cancelled or timed-out jobs, those that {@link #first}
   * passes over and those in the list of a {@link #toList} that throws.
   *
   * <p>Elements that a cancelled {@code flatMap} job has not read from its stream are not passed.
   * That stream is closed.
   *
   * <p>The calls come one at a time, from any thread of the run, and before the terminal call
   * returns; only a future that completes although it was cancelled can cause one later. An
   * exception from {@code cleanup} ends the run, or is attached to the failure that did.
   *
   * @throws IllegalStateException if a clean-up is already set
   */
  public Results<T, R, X> onDiscard(Consumer<? super R> cleanup) {
    return new Results<>(
        pipeline.withValues(pipeline.values().withCleanup(given("onDiscard", cleanup))));
  }

  /**
   * Starts no job while the undelivered results weigh {@code budget} or more, in bytes for example.
   * The oldest undelivered job always starts. A weight is known only when its job ends, so the
   * budget can be exceeded by the results of the jobs that were running.
   *
   * <p>The weigher is called once per result, as its job ends. If it throws or returns a negative
   * weight, the run ends.
   *
   * @throws IllegalArgumentException if {@code budget} is less than 1
   * @throws IllegalStateException if a budget is already set
   */
  public Results<T, R, X> weightBudget(long budget, ToLongFunction<? super R> weigher) {
    Checks.atLeast(1, "weightBudget", budget);
    return new Results<>(
        pipeline.withValues(pipeline.values().withWeight(budget, given("weigher", weigher))));
  }

  /**
   * Gives one {@link Outcome} per input. A job's exception is then a value and cancels nothing,
   * under every policy. An {@code Error} still ends the run, and so does a {@linkplain Jobs#stopOn
   * stop}. So does a failure of the source or of an earlier stage, which is thrown as it is, even
   * if it is checked, although the results declare none. Catch {@code Exception} for it.
   *
   * <p>Under {@link Jobs#flatMap(Iterable, Job)}, each element is a success of its input, and a job
   * that fails adds one failure.
   *
   * @throws IllegalStateException if these results are outcomes already
   */
  public Results<T, Outcome<T, R>, RuntimeException> outcomes() {
    return new Results<>(pipeline.withValues(pipeline.values().<T>asOutcomes()));
  }

  /**
   * Runs the jobs and passes each result to {@code sink}, on this thread. A result counts against
   * the window until the sink returns.
   *
   * @throws X if a job or the source throws it
   * @throws Y if the sink throws it, after the run has been cancelled and waited for
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   */
  public <Y extends Exception> void forEach(Sink<? super R, Y> sink)
      throws X, Y, InterruptedException {
    Terminal.forEach(pipeline, given("sink", sink));
  }

  /**
   * Runs the jobs and returns all results in a new, modifiable list. It holds them all anyway, so
   * only a window that was set explicitly applies. Without one, the inputs that are read and wait
   * for a slot are at most as many as the default window.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   * @throws IllegalStateException if a {@link #weightBudget} is set, which a list cannot keep
   */
  public List<R> toList() throws X, InterruptedException {
    return Terminal.toList(pipeline);
  }

  /**
   * Returns the first result that matches, in the order of delivery, and cancels the rest. Under
   * {@link Jobs#keepGoing}, failures are thrown only if nothing matches.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   * @throws NullPointerException if the match is null
   */
  public Optional<R> first(Predicate<? super R> predicate) throws X, InterruptedException {
    return Terminal.first(pipeline, given("predicate", predicate));
  }

  /**
   * Returns the results as a sequential stream. The run starts when the first result is asked for.
   *
   * <p>Close the stream if it may not be read to its end: that cancels the jobs and waits for them.
   * One that is dropped unclosed is cancelled only once it is garbage-collected. A checked
   * exception, {@code InterruptedException} included, is wrapped in a {@code CompletionException};
   * after an interrupt, the thread's flag stays set.
   */
  public Stream<R> stream() {
    return ResultStream.of(pipeline);
  }

  /**
   * Returns the results as a publisher. Each subscription starts a run at once, which goes on as
   * far as its window without demand, and signals from a thread of its own. {@code onComplete} and
   * {@code onError} come after the last job has ended; {@code cancel} interrupts the jobs and does
   * not wait. A null result is a {@code NullPointerException}.
   */
  public Flow.Publisher<R> publisher() {
    return subscriber -> ResultSubscription.subscribe(pipeline, subscriber);
  }
}
