package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.PipelineStage.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;

/** A random chain of stages through a random terminal call, held against the serial loop. */
final class PipelineTrial {
  private enum Terminal {
    FOR_EACH,
    TO_LIST,
    FIRST,
    STREAM,
    PUBLISHER
  }

  private final SplittableRandom random;
  private final PipelineStage.Shared shared;
  private final List<PipelineStage> stages = new ArrayList<>();
  private final List<String> inputs;
  private final Terminal terminal;
  private final Map<Value, String> fates = new ConcurrentHashMap<>();
  private final RuntimeException stop = new RuntimeException("the consumer has had enough");
  private final List<String> seen = new ArrayList<>();

  // What the serial loop does.
  private List<String> serial;
  private boolean fails;
  private boolean unordered;

  /** How many results the consumer takes before it stops. */
  private final int wanted;

  PipelineTrial(long seed, Audit audit) {
    random = new SplittableRandom(~seed);
    Limiter limiter = audit.limiter(1 + random.nextInt(2));
    shared = new PipelineStage.Shared(audit, fates, limiter, new IOException("planted"));
    inputs = EntryPoint.range(random.nextInt(30)).stream().map(String::valueOf).toList();
    terminal = Terminal.values()[random.nextInt(5)];
    wanted = terminal != Terminal.TO_LIST && random.nextInt(3) == 0 ? 1 + random.nextInt(9) : -1;
    boolean mayFail = random.nextBoolean();
    serial = inputs;
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      PipelineStage stage = new PipelineStage(shared, random);
      stage.unordered = !mayFail && random.nextInt(4) == 0;
      stage.onCallerThread = random.nextInt(8) == 0;
      if (mayFail && !fails && !serial.isEmpty() && random.nextInt(left) == 0) {
        stage.failsAt = serial.get(random.nextInt(serial.size()));
        fails = true;
      }
      unordered |= stage.unordered;
      serial = stage.serial(serial);
      stages.add(stage);
    }
  }

  void perform() {
    String description = "PipelineTrial " + stages + " to " + terminal + ", wanted: " + wanted;
    Thread.currentThread().setName(description);
    Throwable thrown = catchThrowable(() -> consume(chain()));
    try {
      check(thrown);
    } catch (AssertionError e) {
      if (thrown != null) {
        e.addSuppressed(thrown);
      }
      throw new AssertionError(description, e);
    }
  }

  private Results<Value, Value, Exception> chain() {
    Thread caller = Thread.currentThread();
    boolean onCaller =
        terminal != Terminal.PUBLISHER && stages.stream().anyMatch(stage -> stage.onCallerThread);
    Iterator<String> names = inputs.iterator();
    Inputs<Value, Exception> next =
        Inputs.untilNull(
            () -> {
              assertThat(!onCaller || Thread.currentThread() == caller)
                  .as("on the caller")
                  .isTrue();
              Value input = names.hasNext() ? new Value(names.next()) : null;
              if (input != null) {
                // No stage has made it, so none discards it.
                fates.put(input, "taken");
              }
              return input;
            });
    Results<Value, Value, Exception> results = null;
    for (PipelineStage stage : stages) {
      boolean collected = terminal == Terminal.TO_LIST && stage == stages.get(stages.size() - 1);
      results = stage.after(next, !collected);
      next = results;
    }
    return results;
  }

  private void consume(Results<Value, Value, Exception> results) throws Exception {
    switch (terminal) {
      case FOR_EACH -> results.forEach(this::take);
      case TO_LIST -> results.toList().forEach(this::take);
      case FIRST -> results.first(this::see).ifPresent(value -> shared.settle(value, "delivered"));
      case STREAM -> EntryPoint.readStream(results, this::take);
      case PUBLISHER -> EntryPoint.subscribe(results, this::take);
    }
  }

  private boolean see(Value value) {
    seen.add(value.name);
    return seen.size() == wanted;
  }

  private void take(Object result) {
    shared.settle((Value) result, "delivered");
    if (see((Value) result)) {
      throw stop;
    }
  }

  private void check(Throwable thrown) {
    assertThat(fates).as("results that were lost").doesNotContainValue("made");
    boolean stopped = wanted > 0 && wanted <= serial.size();
    Throwable due =
        stopped ? (terminal == Terminal.FIRST ? null : stop) : fails ? shared.failure() : null;
    assertThat(thrown).isSameAs(due);
    int count = stopped ? wanted : terminal == Terminal.TO_LIST && fails ? 0 : serial.size();
    if (unordered) {
      assertThat(seen).hasSize(count).doesNotHaveDuplicates().allMatch(serial::contains);
    } else {
      assertThat(seen).isEqualTo(serial.subList(0, count));
    }
  }
}
