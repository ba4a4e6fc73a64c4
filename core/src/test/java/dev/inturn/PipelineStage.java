package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.engine.base.Throwables;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** One random stage of a {@link PipelineTrial}: its settings, its job and its serial meaning. */
final class PipelineStage {
  enum Form {
    MAP,
    ASYNC,
    FLAT,
    BATCHES
  }

  /** A result, which must in the end be taken by the next stage or the caller, or be discarded. */
  static final class Value {
    final String name;

    Value(String name) {
      this.name = name;
    }

    @Override
    public String toString() {
      return name;
    }
  }

  /** What the stages of one trial share. */
  record Shared(Audit audit, Map<Value, String> fates, Limiter limiter, IOException failure) {
    void settle(Value value, String fate) {
      String before = fates.put(value, fate);
      if (!"made".equals(before) && !(fate.equals("taken") && fate.equals(before))) {
        audit.report(new AssertionError(value + " was " + before + " and then " + fate));
      }
    }
  }

  private final Shared shared;
  private final SplittableRandom random;
  private final Form form;
  private final int slots;
  private final int window;
  private final int size;
  private final int keys;
  private final boolean retries;
  private final boolean weighs;
  private final boolean keepsGoing;
  private final ThreadLocal<String> context = new ThreadLocal<>();
  private final AtomicInteger running = new AtomicInteger();
  private final Set<Object> busyKeys = ConcurrentHashMap.newKeySet();
  private final Set<String> triedBefore = ConcurrentHashMap.newKeySet();

  boolean unordered;
  boolean onCallerThread;

  /** The input whose job fails for good, if any. */
  String failsAt;

  PipelineStage(Shared shared, SplittableRandom random) {
    this.shared = shared;
    this.random = random;
    form = Form.values()[random.nextInt(4)];
    slots = 1 + random.nextInt(4);
    window = 1 + random.nextInt(8);
    size = form == Form.BATCHES ? 1 + random.nextInt(5) : 1;
    keys = oneIn(3) ? 1 + random.nextInt(4) : 0;
    retries = oneIn(3);
    weighs = oneIn(4);
    keepsGoing = oneIn(4);
  }

  private boolean oneIn(int n) {
    return random.nextInt(n) == 0;
  }

  private List<String> namesOf(String input) {
    int count = form == Form.FLAT ? Math.floorMod(input.hashCode(), 4) : 1;
    return IntStream.range(0, count).mapToObj(i -> input + "." + i).toList();
  }

  /** What the serial loop gives, up to the failure or, if the stage keeps going, around it. */
  List<String> serial(List<String> inputs) {
    List<String> results = new ArrayList<>();
    for (int from = 0; from < inputs.size(); from += size) {
      List<String> job = inputs.subList(from, Math.min(inputs.size(), from + size));
      boolean fails = failsAt != null && job.contains(failsAt);
      if (!fails || (form == Form.FLAT && !retries)) {
        job.forEach(input -> results.addAll(namesOf(input)));
      }
      if (fails && !keepsGoing) {
        break;
      }
    }
    return results;
  }

  Results<Value, Value, Exception> after(Inputs<Value, Exception> inputs, boolean mayWeigh) {
    Jobs jobs = settings();
    // Where a batch fails, the serial loop must know which inputs it had.
    Duration maxWait = failsAt == null && oneIn(2) ? Duration.ofNanos(50_000) : Duration.ofDays(1);
    Results<Value, Value, Exception> results =
        switch (form) {
          case MAP -> jobs.map(inputs, input -> work(List.of(input)).get(0));
          case ASYNC ->
              jobs.mapAsync(
                  inputs, input -> CompletableFuture.completedFuture(work(List.of(input)).get(0)));
          case FLAT ->
              jobs.flatMap(
                  inputs,
                  input -> {
                    begin(List.of(input));
                    return namesOf(input.name).stream().map(this::make).onClose(() -> end(input));
                  });
          case BATCHES -> jobs.mapBatches(inputs, size, maxWait, this::work);
        };
    results = keys == 0 ? results : results.serialBy(this::keyOf);
    results = weighs && mayWeigh ? results.weightBudget(2, value -> 1) : results;
    return results.onDiscard(
        value -> {
          expectContext();
          shared.settle(value, "discarded");
        });
  }

  private Jobs settings() {
    context.set("set");
    Jobs jobs = shared.audit().watch(Jobs.atMost(slots)).window(window);
    jobs = jobs.context(ContextCarrier.of(context));
    Duration delay = Duration.ofNanos(200_000);
    jobs = retries ? jobs.retry(Retry.attempts(2).backoff(delay, delay)) : jobs;
    jobs = oneIn(2) ? jobs.limiter(shared.limiter()) : jobs;
    jobs = oneIn(4) ? jobs.timeout(Duration.ofHours(1)) : jobs;
    jobs = oneIn(5) ? jobs.withoutInterrupts() : jobs;
    jobs = keepsGoing ? jobs.keepGoing() : jobs;
    jobs = unordered ? jobs.completionOrder() : jobs;
    return onCallerThread ? jobs.readOnCallerThread() : jobs;
  }

  private Object keyOf(Value input) {
    expectContext();
    return Math.floorMod(input.name.hashCode(), keys);
  }

  private void expectContext() {
    if (context.get() == null) {
      shared.audit().report(new AssertionError("a stage without its context"));
    }
  }

  private void begin(List<Value> inputs) {
    shared.audit().jobsStarted.incrementAndGet();
    expectContext();
    inputs.forEach(input -> shared.settle(input, "taken"));
    List<Object> own = keys == 0 ? List.of() : inputs.stream().map(this::keyOf).distinct().toList();
    assertThat(running.incrementAndGet()).as("jobs at once").isLessThanOrEqualTo(slots);
    assertThat(own).as("keys that no other job has").allMatch(busyKeys::add);
    LockSupport.parkNanos(Math.floorMod(inputs.get(0).name.hashCode(), 7) == 0 ? 100_000 : 0);
    own.forEach(busyKeys::remove);
    running.decrementAndGet();
  }

  /** A stream fails after its elements. */
  private void end(Value input) {
    boolean fails = input.name.equals(failsAt);
    if (fails || (retries && input.name.hashCode() % 5 == 0 && triedBefore.add(input.name))) {
      throw Throwables.<RuntimeException>rethrow(
          fails ? shared.failure() : new IOException("once"));
    }
  }

  private List<Value> work(List<Value> inputs) {
    begin(inputs);
    inputs.stream().filter(input -> input.name.equals(failsAt)).forEach(this::end);
    end(inputs.get(0));
    return inputs.stream().map(input -> make(namesOf(input.name).get(0))).toList();
  }

  private Value make(String name) {
    Value value = new Value(name);
    shared.fates().put(value, "made");
    return value;
  }

  @Override
  public String toString() {
    return String.format(
        "%s N=%d W=%d size=%d keys=%d retries=%b weighs=%b keepsGoing=%b unordered=%b caller=%b"
            + " failsAt=%s",
        form,
        slots,
        window,
        size,
        keys,
        retries,
        weighs,
        keepsGoing,
        unordered,
        onCallerThread,
        failsAt);
  }
}
