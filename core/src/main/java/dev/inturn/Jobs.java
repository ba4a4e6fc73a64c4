package dev.inturn;

import static dev.inturn.engine.base.Checks.given;
import static dev.inturn.engine.base.Lists.plus;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.limit.HedgeCredit;
import dev.inturn.engine.pull.IterableSource;
import dev.inturn.engine.pull.Pipeline;
import dev.inturn.engine.pull.Pipeline.Form;
import dev.inturn.engine.pull.Pipeline.Work;
import dev.inturn.engine.pull.PublisherSource;
import dev.inturn.engine.pull.Source;
import dev.inturn.engine.pull.StreamSource;
import dev.inturn.engine.pull.Upstream;
import dev.inturn.engine.push.GroupRun;
import dev.inturn.engine.push.SequenceRun;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings of a run, and the way to start one.
 *
 * <pre>{@code
 * Jobs.atMost(16).map(hosts, InetAddress::getByName).forEach(System.out::println);
 * }</pre>
 *
 * <h2>Settings</h2>
 *
 * <p>A {@code Jobs} is immutable, thread-safe and holds no thread: each setting returns a new one.
 * Every run started from it has limits of its own; to share one, use a {@link Limiter}. The {@link
 * dev.inturn package} defines the terms.
 *
 * <h2>Ways to start a run</h2>
 *
 * <ul>
 *   <li>{@link #map(Iterable, Job) map}, {@link #mapAsync(Iterable, Job) mapAsync}, {@link
 *       #flatMap(Iterable, Job) flatMap} and {@link #mapBatches(Iterable, int, Duration, Job)
 *       mapBatches} give results in input order.
 *   <li>{@link #forEach(Iterable, Sink) forEach} runs jobs that have no result.
 *   <li>{@link #sequencer} takes tasks from your own loop, and handles their results in order.
 *   <li>{@link #group} runs tasks that have no order.
 * </ul>
 *
 * <h2>Failures</h2>
 *
 * <p>By default a failure cancels the later jobs. The earlier results are delivered, and then the
 * job's own exception is thrown. {@link #failFast}, {@link #keepGoing} and {@link Results#outcomes}
 * change that.
 *
 * <h2>Threads</h2>
 *
 * <p>Jobs run on virtual threads on Java 21 and later, and on daemon platform threads before. A
 * thread runs one job after another. Its interrupt flag is cleared in between, but its
 * thread-locals are not, and it inherits none: see {@link #context}.
 */
public final class Jobs {
  private final Settings settings;

  private Jobs(SettingsBuilder builder) {
    this.settings = builder.build();
  }

  /**
   * Runs at most {@code n} jobs at once. For jobs that mostly wait.
   *
   * @throws IllegalArgumentException if {@code n} is less than 1
   */
  public static Jobs atMost(int n) {
    Checks.atLeast(1, "atMost", n);
    SettingsBuilder settings = new SettingsBuilder();
    settings.slots = n;
    return new Jobs(settings);
  }

  /**
   * Runs one job per available processor. For jobs that compute: they get platform threads, which
   * the system time-slices, so that they cannot starve the program's virtual threads.
   */
  public static Jobs perCore() {
    SettingsBuilder settings = new SettingsBuilder();
    settings.slots = Runtime.getRuntime().availableProcessors();
    settings.platformThreads = true;
    return new Jobs(settings);
  }

  /** Starts every job at once. Give an endless source a {@link #window}. */
  public static Jobs unlimited() {
    return new Jobs(new SettingsBuilder());
  }

  /**
   * Takes at most {@code w} inputs that are not yet delivered, which bounds memory. A wider window
   * keeps jobs starting for longer behind a slow one; a window below the number of jobs lowers that
   * number. The default is 32 per slot, and none under {@link #unlimited}.
   *
   * @throws IllegalArgumentException if {@code w} is less than 1
   */
  public Jobs window(int w) {
    Checks.atLeast(1, "window", w);
    SettingsBuilder next = new SettingsBuilder(settings);
    next.chosenWindow = w;
    return new Jobs(next);
  }

  /**
   * Lets the first failure in time cancel everything, earlier jobs and their undelivered results
   * included. It replaces {@link #keepGoing}.
   */
  public Jobs failFast() {
    return policy(Settings.Policy.FAIL_FAST);
  }

  /**
   * Runs every job and delivers every success, and then throws the failure of the earliest input,
   * with the others attached. An {@code Error} still ends the run at its turn. It replaces {@link
   * #failFast}.
   */
  public Jobs keepGoing() {
    return policy(Settings.Policy.KEEP_GOING);
  }

  private Jobs policy(Settings.Policy policy) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.policy = policy;
    return new Jobs(next);
  }

  /**
   * Delivers results in the order in which their jobs end. A failure takes its turn in that order
   * too: by default it cancels every job that has not ended, and follows the results of the rest.
   */
  public Jobs completionOrder() {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.completionOrder = true;
    return new Jobs(next);
  }

  /**
   * Cancels by starting nothing more. Jobs that are running finish, and their results are
   * discarded. It is for jobs that share something which an interrupt would close for all of them,
   * such as a {@code FileChannel} or an embedded database.
   *
   * <p>The run then interrupts no job, handler or source, and cancels no future. An attempt that
   * exceeds its {@link #timeout} is waited for, and fails afterwards.
   *
   * @since 1.1
   */
  public Jobs withoutInterrupts() {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.interrupts = false;
    return new Jobs(next);
  }

  /**
   * Reads the source on the thread that takes the results, so that both are inside a transaction
   * that is bound to that thread. Results wait while a read blocks, and nothing is read while the
   * sink runs. A result that is ready is delivered before the next read. A {@link #deadline} does
   * not end a read that blocks. In a pipeline, it holds for all stages if any asks for it.
   *
   * <p>A {@code Stream} is then read one element at a time, so it holds each stream of a {@code
   * flatMap} in memory whole. A {@code Flow.Publisher}, a sequencer and a group are refused with
   * {@code IllegalStateException}, since there is nothing to read.
   *
   * @since 1.1
   */
  public Jobs readOnCallerThread() {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.readsOnCallerThread = true;
    return new Jobs(next);
  }

  /**
   * Interrupts an attempt that has run for this long. It is waited for, and then fails with a
   * {@link JobTimeoutException} whatever it returns. Time spent waiting to start does not count,
   * nor does a pause in ordered output.
   *
   * @throws IllegalArgumentException unless the duration is positive
   */
  public Jobs timeout(Duration perAttempt) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.timeout = Checks.positive("timeout", perAttempt);
    return new Jobs(next);
  }

  /**
   * Cancels a run that has lasted this long, which then throws {@link DeadlineExceededException}.
   * The time counts from the terminal call, or from when a sequencer or group is opened.
   *
   * @throws IllegalArgumentException unless the duration is positive
   */
  public Jobs deadline(Duration perRun) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.deadline = Checks.positive("deadline", perRun);
    return new Jobs(next);
  }

  /**
   * Lets this signal stop runs cleanly. Nothing more is read then, and no input after the last one
   * that has started will start. The jobs up to that one finish, with their retries, and are
   * delivered. When the signal's grace is over, the run is cancelled as by a {@link #deadline}.
   * Each call adds one signal.
   *
   * <p>A run that was cut short throws {@link RunStoppedException}, unless a job's failure ends it,
   * before the signal or after it. Under {@link #keepGoing}, the failures are attached to that
   * exception.
   *
   * <p>In a pipeline, the signal of any stage stops the first, and the later ones finish what they
   * are given. A sequencer or a group refuses new work with the exception. Its {@code join} throws
   * it if any work was refused or left out, and its {@code close} waits for the rest to finish.
   *
   * @since 1.2
   */
  public Jobs stopOn(StopSignal signal) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.signals = plus(settings.signals(), given("stopOn", signal).signal);
    return new Jobs(next);
  }

  /**
   * Tries failed jobs again. A job that is backing off holds no slot or permit, but keeps its key
   * and its place in the window, and then starts before any later input.
   *
   * <p>Once three inputs in a row have failed in a slot, a failed job keeps that slot for its
   * back-off, as in a loop that is written by hand. So a service that is down is not sent one fresh
   * input after another. If the slot fails again while most other calls succeed, the service is
   * full, and the slot stays empty for twice as long each time.
   */
  public Jobs retry(Retry retry) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.retry = given("retry", retry).rule();
    return new Jobs(next);
  }

  /**
   * Starts one copy of an attempt that has run for this long. The first success stands for the job.
   * The other is cancelled, and its result is discarded. Use it for jobs that are safe to run twice
   * at once.
   *
   * <p>A copy starts before any later input, with a slot, permits and a time-out of its own. At
   * most about a tenth of the attempts are copied, counted over all runs that come from this call.
   * A copy beyond that waits until enough further attempts have started. If both fail, the attempt
   * fails with the original's exception.
   *
   * <p>{@link Results#serialBy}, a submission with a key and ordered output are refused with {@code
   * IllegalStateException}.
   *
   * @throws IllegalArgumentException unless the duration is positive
   * @since 1.1
   */
  public Jobs hedge(Duration after) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.hedge =
        new Settings.Hedge(Clock.nanos(Checks.positive("hedge", after)), new HedgeCredit());
    return new Jobs(next);
  }

  /**
   * Gives runs a name, which their threads, flight events and listeners get. A {@link
   * #threadFactory} names its threads itself.
   *
   * @throws IllegalArgumentException if the name is blank
   * @since 1.1
   */
  public Jobs named(String name) {
    if (given("named", name).isBlank()) {
      throw new IllegalArgumentException("the name of a run must not be blank");
    }
    SettingsBuilder next = new SettingsBuilder(settings);
    next.description = new RunDescription(name, next.description.limiters());
    return new Jobs(next);
  }

  /**
   * Makes each attempt take a permit of this limiter. Each call adds one, so a job can be under a
   * shared limit and a rate at once.
   */
  public Jobs limiter(Limiter shared) {
    return new Jobs(new SettingsBuilder(settings).addLimiter(given("limiter", shared)));
  }

  /**
   * Takes a run's threads from this factory: up to one per running job, one that reads a source
   * (made a daemon), and one for handlers or a subscriber. If the factory throws or returns null,
   * the run fails.
   *
   * <p>The run starts the threads itself. An executor that is also a factory, as Spring's are, only
   * makes them: its pool and its task decorator are not used.
   */
  public Jobs threadFactory(ThreadFactory factory) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.threadFactory = given("threadFactory", factory);
    return new Jobs(next);
  }

  /**
   * Carries thread-bound state into all of the user's code that the run calls on its own threads:
   * jobs, handlers, the source, the key function and hooks. It is removed afterwards, and the state
   * of other threads is never touched. It is captured from the thread that makes the terminal call,
   * submits or forks. Each call adds one carrier.
   */
  public Jobs context(ContextCarrier carrier) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.carriers = plus(settings.carriers(), Carriers.installing(given("context", carrier)));
    return new Jobs(next);
  }

  /**
   * As {@link #context}, for state that can only be bound around a call, such as a {@code
   * ScopedValue}. The supplier captures the state. The executor that it returns must run each task
   * at once on the calling thread, with the state bound.
   *
   * <pre>{@code
   * jobs.contextAround(() -> ScopedValue.where(USER, USER.get())::run)
   * }</pre>
   *
   * @since 1.1
   */
  public Jobs contextAround(Supplier<? extends Executor> capture) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.carriers = plus(settings.carriers(), Carriers.around(given("contextAround", capture)));
    return new Jobs(next);
  }

  /** Tells this listener about every job. Each call adds one. */
  public Jobs listener(JobListener listener) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.listeners = plus(settings.listeners(), given("listener", listener));
    return new Jobs(next);
  }

  Jobs clock(Clock clock) {
    SettingsBuilder next = new SettingsBuilder(settings);
    next.clock = clock;
    return new Jobs(next);
  }

  /**
   * Returns the settings, to be read.
   *
   * @since 1.2
   */
  public JobSettings settings() {
    return SettingsView.of(settings);
  }

  /**
   * Describes a job per input. Nothing runs before a terminal call on the results.
   *
   * <p>One thread of the run reads the inputs, so they may block; a collection of the JDK is read
   * by the consumer itself. A source that is bound to the caller's thread, such as a JDBC cursor in
   * a transaction, needs {@link #readOnCallerThread}.
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(Iterable<? extends T> inputs, Job<? super T, ? extends R, X> job) {
    return results(IterableSource.<T>of(inputs), job, Form.PLAIN);
  }

  /** As {@link #map(Iterable, Job)}. The stream may be endless, and is closed when the run ends. */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(Stream<? extends T> inputs, Job<? super T, ? extends R, X> job) {
    return results(StreamSource.<T>of(inputs), job, Form.PLAIN);
  }

  /**
   * As {@link #map(Iterable, Job)}. The run requests what its window has room for, and cancels the
   * subscription if it ends early. The publisher's error is thrown as it is, even if it is checked.
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(Flow.Publisher<? extends T> inputs, Job<? super T, ? extends R, X> job) {
    return results(PublisherSource.<T>of(inputs), job, Form.PLAIN);
  }

  /**
   * As {@link #map(Iterable, Job)}, for an earlier stage or a source that can throw. {@code X}
   * covers the exceptions of both the inputs and the job.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(
          Inputs<? extends T, ? extends X> inputs, Job<? super T, ? extends R, ? extends X> job) {
    return results(Jobs.<T>sourceOf(inputs), job, Form.PLAIN);
  }

  /**
   * As {@link #map(Iterable, Job)}, for jobs that return a future. A job counts as running until
   * its future completes, and holds no thread meanwhile. One thread calls all the jobs, in order,
   * so they should return at once. Cancelling a job, or its time-out, cancels the future, unless
   * another job still waits for it.
   *
   * <p>A future can fail with any exception. It is thrown as it is, without a {@code
   * CompletionException} around it, which is why the results declare {@code Exception}.
   */
  public <T extends @Nullable Object, R extends @Nullable Object> Results<T, R, Exception> mapAsync(
      Iterable<? extends T> inputs, Job<? super T, ? extends CompletionStage<? extends R>, ?> job) {
    return results(IterableSource.<T>of(inputs), job, Form.ASYNC);
  }

  /** As {@link #mapAsync(Iterable, Job)}, with the source of {@link #map(Stream, Job)}. */
  public <T extends @Nullable Object, R extends @Nullable Object> Results<T, R, Exception> mapAsync(
      Stream<? extends T> inputs, Job<? super T, ? extends CompletionStage<? extends R>, ?> job) {
    return results(StreamSource.<T>of(inputs), job, Form.ASYNC);
  }

  /** As {@link #mapAsync(Iterable, Job)}, with the source of {@link #map(Flow.Publisher, Job)}. */
  public <T extends @Nullable Object, R extends @Nullable Object> Results<T, R, Exception> mapAsync(
      Flow.Publisher<? extends T> inputs,
      Job<? super T, ? extends CompletionStage<? extends R>, ?> job) {
    return results(PublisherSource.<T>of(inputs), job, Form.ASYNC);
  }

  /**
   * As {@link #mapAsync(Iterable, Job)}, for an earlier stage or a source that can throw.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object> Results<T, R, Exception> mapAsync(
      Inputs<? extends T, ?> inputs,
      Job<? super T, ? extends CompletionStage<? extends R>, ?> job) {
    return results(Jobs.<T>sourceOf(inputs), job, Form.ASYNC);
  }

  /**
   * Describes a job per input that returns any number of results. Each stream is read on its job's
   * thread, as a part of the job, and is then closed.
   *
   * <p>The elements of the oldest job come out as they are read. Later jobs pause once the run
   * holds as many elements as its {@link #window}, so a stream may be endless. A pause lends the
   * job's permits and does not count against its time-out. Under {@link #completionOrder}, the
   * elements of all jobs come out as they are read, and paused jobs take turns. Under {@link
   * Results#toList} no job pauses, unless a window was set.
   *
   * <p>Under {@link #retry} or {@link #hedge}, an attempt's elements are held until it has
   * succeeded, so each stream must then fit into memory.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> flatMap(
          Iterable<? extends T> inputs, Job<? super T, ? extends Stream<? extends R>, X> job) {
    return results(IterableSource.<T>of(inputs), job, Form.FLAT);
  }

  /**
   * As {@link #flatMap(Iterable, Job)}. The stream is closed when the run ends.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> flatMap(
          Stream<? extends T> inputs, Job<? super T, ? extends Stream<? extends R>, X> job) {
    return results(StreamSource.<T>of(inputs), job, Form.FLAT);
  }

  /**
   * As {@link #flatMap(Iterable, Job)}, for an earlier stage or a source that can throw.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> flatMap(
          Inputs<? extends T, ? extends X> inputs,
          Job<? super T, ? extends Stream<? extends R>, ? extends X> job) {
    return results(Jobs.<T>sourceOf(inputs), job, Form.FLAT);
  }

  /**
   * Describes a job per batch of inputs, which returns one result for each. A batch is ready when
   * it has {@code size} inputs, when its first input has waited {@code maxWait}, or when the inputs
   * end. It goes on filling until it can start.
   *
   * <p>Results and outcomes come per input. Limits, the window, time-outs, retries and listeners
   * count batches. Under {@link Results#serialBy}, a batch waits for every earlier one that shares
   * a key with it.
   *
   * <p>The job cannot modify its list. If it returns one of another length, the batch fails with
   * {@code IllegalStateException}.
   *
   * @throws IllegalArgumentException if {@code size} is less than 1 or {@code maxWait} is not
   *     positive
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> mapBatches(
          Iterable<? extends T> inputs,
          int size,
          Duration maxWait,
          Job<? super List<T>, ? extends List<? extends R>, X> job) {
    return batches(IterableSource.<T>of(inputs), size, maxWait, job);
  }

  /**
   * As {@link #mapBatches(Iterable, int, Duration, Job)}. The stream is closed when the run ends.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> mapBatches(
          Stream<? extends T> inputs,
          int size,
          Duration maxWait,
          Job<? super List<T>, ? extends List<? extends R>, X> job) {
    return batches(StreamSource.<T>of(inputs), size, maxWait, job);
  }

  /**
   * As {@link #mapBatches(Iterable, int, Duration, Job)}, for an earlier stage or a source that can
   * throw.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> mapBatches(
          Inputs<? extends T, ? extends X> inputs,
          int size,
          Duration maxWait,
          Job<? super List<T>, ? extends List<? extends R>, ? extends X> job) {
    return batches(Jobs.<T>sourceOf(inputs), size, maxWait, job);
  }

  /**
   * Runs a job with no result per batch of inputs, and returns when all have ended. The batches are
   * made as by {@link #mapBatches(Iterable, int, Duration, Job)}, and run concurrently.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   * @since 1.1
   */
  public <T extends @Nullable Object, X extends Exception> void forEachBatch(
      Iterable<? extends T> inputs, int size, Duration maxWait, Sink<? super List<T>, X> job)
      throws X, InterruptedException {
    this.<T, X>runBatches(IterableSource.<T>of(inputs), size, maxWait, job);
  }

  /**
   * As {@link #forEachBatch(Iterable, int, Duration, Sink)}. The stream is closed when the run
   * ends.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   * @since 1.1
   */
  public <T extends @Nullable Object, X extends Exception> void forEachBatch(
      Stream<? extends T> inputs, int size, Duration maxWait, Sink<? super List<T>, X> job)
      throws X, InterruptedException {
    this.<T, X>runBatches(StreamSource.<T>of(inputs), size, maxWait, job);
  }

  /**
   * As {@link #forEachBatch(Iterable, int, Duration, Sink)}, for an earlier stage or a source that
   * can throw.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   * @since 1.1
   */
  public <T extends @Nullable Object, X extends Exception> void forEachBatch(
      Inputs<? extends T, ? extends X> inputs,
      int size,
      Duration maxWait,
      Sink<? super List<T>, ? extends X> job)
      throws X, InterruptedException {
    this.<T, X>runBatches(Jobs.<T>sourceOf(inputs), size, maxWait, job);
  }

  @SuppressWarnings("unchecked") // The inputs are only read.
  private static <T extends @Nullable Object> Source.Factory<T> sourceOf(
      Inputs<? extends T, ?> inputs) {
    return given("inputs", inputs) instanceof ReadInputs<?, ?> read
        ? (Source.Factory<T>) read.source
        : Upstream.<T>of(((Results<?, T, ?>) inputs).pipeline);
  }

  @SuppressWarnings("unchecked")
  private static Pipeline.Body bodyOf(Job<?, ?, ?> job) {
    Job<@Nullable Object, ?, ?> untyped = (Job<@Nullable Object, ?, ?>) given("job", job);
    return new Pipeline.Body() {
      @Override
      public @Nullable Object call(long index, @Nullable Object input) throws Exception {
        return untyped.apply(input);
      }
    };
  }

  /** The form says what the job is given, which the public method has matched with its type. */
  private <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> results(Source.Factory<T> source, Job<?, ?, ?> job, Form form) {
    return new Results<>(new Pipeline<T, R>(settings, source, new Work(bodyOf(job), form, 0, 0)));
  }

  private <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> batches(
          Source.Factory<T> source, int size, Duration maxWait, Job<?, ?, ?> job) {
    Checks.atLeast(1, "size", size);
    long nanos = Clock.nanos(Checks.positive("maxWait", maxWait));
    Work work = new Work(bodyOf(job), Form.BATCH, size, nanos);
    return new Results<>(new Pipeline<T, R>(settings, source, work));
  }

  private <T extends @Nullable Object, X extends Exception> void runBatches(
      Source.Factory<T> source, int size, Duration maxWait, Sink<? super List<T>, ?> sink)
      throws X, InterruptedException {
    given("job", sink);
    Job<List<T>, List<?>, Exception> job =
        batch -> {
          sink.accept(batch);
          return Collections.nCopies(batch.size(), true);
        };
    this.<T, Boolean, X>batches(source, size, maxWait, job).forEach(done -> {});
  }

  /**
   * Runs a job with no result per input, and returns when all have ended. Inputs, failures and
   * interrupts are treated as by {@link #map(Iterable, Job)} and {@link Results#forEach}.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   */
  public <T extends @Nullable Object, X extends Exception> void forEach(
      Iterable<? extends T> inputs, Sink<? super T, X> job) throws X, InterruptedException {
    this.<T, X>forEachIndexed(inputs, ignoringIndex(job));
  }

  /**
   * As {@link #forEach(Iterable, Sink)}. The stream is closed when the run ends.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   */
  public <T extends @Nullable Object, X extends Exception> void forEach(
      Stream<? extends T> inputs, Sink<? super T, X> job) throws X, InterruptedException {
    this.<T, X>forEachIndexed(inputs, ignoringIndex(job));
  }

  /**
   * As {@link #forEach(Iterable, Sink)}, for an earlier stage or a source that can throw.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   * @since 1.1
   */
  public <T extends @Nullable Object, X extends Exception> void forEach(
      Inputs<? extends T, ? extends X> inputs, Sink<? super T, ? extends X> job)
      throws X, InterruptedException {
    this.<T, X>runAll(Jobs.<T>sourceOf(inputs), Jobs.<T, X>ignoringIndex(job));
  }

  /**
   * As {@link #forEach(Iterable, Sink)}, and tells each job the position of its input.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   */
  public <T extends @Nullable Object, X extends Exception> void forEachIndexed(
      Iterable<? extends T> inputs, IndexedSink<? super T, X> job) throws X, InterruptedException {
    runAll(IterableSource.<T>of(inputs), job);
  }

  /**
   * As {@link #forEach(Stream, Sink)}, and tells each job the position of its input.
   *
   * @throws X if a job or the source throws it
   * @throws InterruptedException if interrupted, after the run has been cancelled and waited for
   */
  public <T extends @Nullable Object, X extends Exception> void forEachIndexed(
      Stream<? extends T> inputs, IndexedSink<? super T, X> job) throws X, InterruptedException {
    runAll(StreamSource.<T>of(inputs), job);
  }

  private static <T extends @Nullable Object, X extends Exception> IndexedSink<T, X> ignoringIndex(
      Sink<? super T, ? extends X> job) {
    given("job", job);
    return (index, input) -> job.accept(input);
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // A plain job is given a T.
  private <T extends @Nullable Object, X extends Exception> void runAll(
      Source.Factory<T> source, IndexedSink<? super T, X> job) throws X, InterruptedException {
    given("job", job);
    Pipeline.Body body =
        (index, input) -> {
          job.accept(index, (T) input);
          return null;
        };
    Work work = new Work(body, Form.PLAIN, 0, 0);
    new Results<T, @Nullable Void, X>(new Pipeline<>(settings, source, work))
        .forEach(nothing -> {});
  }

  /**
   * Opens a sequencer, for a caller that owns the loop and pushes tasks.
   *
   * @param <X> the checked exception of its tasks and handlers
   */
  public <X extends Exception> Sequencer<X> sequencer() {
    return new Sequencer<>(new SequenceRun(settings));
  }

  /**
   * Opens a group, for tasks with a common goal and no order.
   *
   * @param <X> the checked exception of its tasks
   */
  public <X extends Exception> TaskGroup<X> group() {
    return new TaskGroup<>(new GroupRun(settings));
  }
}
