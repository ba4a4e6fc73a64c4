package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Plan.Policy;
import dev.inturn.Plan.Pressure;
import dev.inturn.Plan.Upset;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A loop through any ordered entry point and terminal call, held against the serial loop. */
final class LoopTrial extends Trial {
  private enum Terminal {
    /** The entry point's own way to a sink. */
    SINK,
    OUTCOMES,
    FIRST,
    TO_LIST,
    NO_RESULTS
  }

  private final EntryPoint entry = plan.any(EntryPoint.values());
  private final Terminal terminal = drawTerminal();
  private final boolean chained = plan.oneIn(4);

  /** How many inputs the source gives. */
  private final int given =
      plan.upset == Upset.SOURCE_THROWS && entry.readsLazily() ? plan.upsetAt : plan.count;

  /** How many inputs may leave the window unseen. */
  private final int unseen = plan.policy == Policy.KEEP_GOING ? inputs(plan::fails).size() : 0;

  // The consumer's. That these need no lock is one of the promises.
  private final List<Object> seen = new ArrayList<>();
  private final List<Object> owned = new ArrayList<>();
  private boolean matched;

  private final AtomicInteger turns = new AtomicInteger();
  private final Semaphore deliveries = new Semaphore(0);
  private final Queue<Object> discarded = new ConcurrentLinkedQueue<>();

  LoopTrial(Plan plan, Place place) {
    super(plan, place);
  }

  private Terminal drawTerminal() {
    Terminal drawn = plan.oneIn(2) ? Terminal.SINK : plan.any(Terminal.values());
    return switch (entry) {
      case LIST -> drawn;
      case STREAM_OUT, PUBLISHER_OUT, SEQUENCER, SEQUENCER_ASYNC -> Terminal.SINK;
      default -> drawn == Terminal.NO_RESULTS ? Terminal.TO_LIST : drawn;
    };
  }

  @Override
  String describe() {
    return super.describe() + ", " + entry + " to " + terminal + ", chained: " + chained;
  }

  @Override
  boolean isFatal(int input) {
    return terminal == Terminal.OUTCOMES
        ? plan.upsets(Upset.JOB_ERROR, input)
        : super.isFatal(input);
  }

  @Override
  boolean usesKeys() {
    return plan.keys > 0 && entry != EntryPoint.SEQUENCER_ASYNC && terminal != Terminal.NO_RESULTS;
  }

  @Override
  boolean runsOnWorkers() {
    return !entry.isAsync();
  }

  @Override
  boolean callerLends() {
    return entry != EntryPoint.PUBLISHER_OUT;
  }

  /** Whether each result is seen at its turn. */
  private boolean isWatched() {
    return terminal != Terminal.TO_LIST && terminal != Terminal.NO_RESULTS;
  }

  @Override
  void run(Jobs jobs) throws Exception {
    EntryPoint.Loop loop = new EntryPoint.Loop(plan.count, this::windowedJob, this::own);
    loop.key = usesKeys() ? this::keyOf : null;
    loop.weightBudget = terminal == Terminal.TO_LIST ? 0 : plan.weightBudget;
    loop.weigher = hooks::weigh;
    loop.cleanup =
        result -> {
          discarded.add(result);
          hooks.discarded(result);
        };
    loop.onRead = this::read;
    if (chained) {
      Jobs upstream = place.audit().watch(Jobs.atMost(2));
      loop.upstream = pool() == null ? upstream : upstream.limiter(pool().limiter());
    }
    switch (terminal) {
      case SINK -> entry.run(jobs, loop);
      case OUTCOMES -> entry.results(jobs, loop).outcomes().forEach(this::takeOutcome);
      case FIRST -> entry.results(jobs, loop).first(this::matches).ifPresent(owned::add);
      case TO_LIST -> {
        owned.addAll(entry.results(jobs, loop).toList());
        seen.addAll(owned);
      }
      case NO_RESULTS ->
          jobs.forEachIndexed(
              EntryPoint.range(plan.count),
              (index, input) -> expect(job(input).equals((int) index), "a wrong index"));
    }
  }

  private Object keyOf(int input) {
    expectContext("the key function");
    return input % plan.keys;
  }

  private Object windowedJob(int input) throws Exception {
    checkWindow(input);
    return job(input);
  }

  private void checkWindow(int input) {
    expect(!isWatched() || input - turns.get() - unseen < plan.window, "more inputs than W");
  }

  private void read(int input) {
    expectContext("the source");
    checkWindow(input);
    if (plan.pressure == Pressure.SILENT_SOURCE
        && input == plan.pressureAt
        && isWatched()
        && entry != EntryPoint.ON_CALLER_THREAD) {
      int due = inputs(i -> i < input && isDelivered(i)).size();
      try {
        // After a failure the source stays silent for good.
        deliveries.acquire(inputs(i -> i < input && isFatal(i)).isEmpty() ? due : due + 1);
      } catch (InterruptedException e) {
        throw new CancellationException();
      }
    }
    if (input == given) {
      upset = plan.policy == Policy.FAIL_FAST;
      throw planted;
    }
  }

  private boolean matches(Object result) {
    expectContext("the consumer");
    seen.add(result);
    matched = plan.upsets(Upset.STOP, turns.getAndIncrement());
    if (matched) {
      upset = true;
    }
    deliveries.release();
    return matched;
  }

  private void own(Object result) {
    owned.add(result);
    see(result);
  }

  private void see(Object result) {
    if (matches(result)) {
      throw planted;
    }
  }

  private void takeOutcome(Outcome<Integer, Object> outcome) {
    int input = outcome.input();
    expect(outcome.index() == input && outcome.attempts() == started.get(input), "a wrong outcome");
    if (outcome instanceof Outcome.Success<Integer, Object> success) {
      own(success.value());
    } else {
      see(inputOf(((Outcome.Failure<Integer, Object>) outcome).exception()));
    }
  }

  private boolean isDelivered(int input) {
    return terminal == Terminal.OUTCOMES ? !isFatal(input) : !plan.fails(input);
  }

  private List<Integer> inputs(IntPredicate which) {
    return IntStream.range(0, given).filter(which).boxed().toList();
  }

  @Override
  void check(Throwable thrown) {
    if (!entry.pushes() && terminal != Terminal.NO_RESULTS) {
      owned.addAll(discarded);
      assertThat(owned.stream().sorted().toList())
          .as("results delivered or discarded")
          .isEqualTo(made.stream().sorted().toList());
    }
    List<Integer> fatal = inputs(this::isFatal);
    int end = fatal.isEmpty() || plan.unordered ? given : fatal.get(0);
    List<Integer> serial = inputs(i -> i < end && isDelivered(i));
    if (plan.unordered) {
      assertThat(seen).doesNotHaveDuplicates().allMatch(input -> isDelivered((int) input));
      checkKeyOrder();
    } else {
      assertThat(seen).isEqualTo(serial.subList(0, seen.size()));
    }
    if (wasCutShort(thrown) || (matched && terminal == Terminal.FIRST && thrown == null)) {
      assertThat(!matched || seen.size() == plan.upsetAt + 1).as("stopped at once").isTrue();
      return;
    }
    boolean race =
        (isRace() && !fatal.isEmpty()) || (plan.policy == Policy.FAIL_FAST && given < plan.count);
    if (!race && (isWatched() || (terminal == Terminal.TO_LIST && thrown == null))) {
      assertThat(seen).as("results").hasSameSizeAs(serial);
    }
    if (!race && terminal == Terminal.NO_RESULTS) {
      assertThat(made.stream().sorted().limit(serial.size()).toList()).isEqualTo(serial);
    }
    checkThrown(thrown, fatal, race);
  }

  /** In completion order too, a key's results come in input order, and none is passed over. */
  private void checkKeyOrder() {
    for (int key : EntryPoint.range(usesKeys() ? plan.keys : 0)) {
      List<Object> ofKey = seen.stream().filter(i -> (int) i % plan.keys == key).toList();
      List<Integer> due = inputs(i -> i % plan.keys == key && isDelivered(i));
      assertThat(ofKey).as("the results of one key").isEqualTo(due.subList(0, ofKey.size()));
    }
  }

  private void checkThrown(Throwable thrown, List<Integer> fatal, boolean race) {
    List<Integer> failures =
        new ArrayList<>(fatal.isEmpty() ? inputs(i -> !isDelivered(i)) : fatal);
    if (given < plan.count) {
      failures.add(given);
    }
    if (failures.isEmpty()) {
      assertThat(thrown).isNull();
      return;
    }
    assertThat(thrown).as("the run's failure").isNotNull();
    int input = planted.equals(thrown) ? given : inputOf(thrown);
    assertThat(input).as("the failed input").isIn(race ? failures : failures.subList(0, 1));
    assertThat(((FailureTrace) thrown.getSuppressed()[0]).index()).isEqualTo(input);
  }
}
