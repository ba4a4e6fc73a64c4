package dev.inturn.model;

import dev.inturn.Inputs;
import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Results;
import dev.inturn.io.Journal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A stage on the real engine, whose attempts do what the steps order. */
final class RigStage {
  /** The failure of an attempt, which has that attempt's name as its message. */
  static final class Ordered extends RuntimeException {
    private static final long serialVersionUID = 1;

    Ordered(String attempt) {
      super(attempt);
    }
  }

  /** An attempt that has started and not ended. */
  final class Call {
    final String name;
    private final List<String> inputs;
    private final BlockingQueue<Step.Kind> orders = new LinkedBlockingQueue<>();
    private final CompletableFuture<String> future = new CompletableFuture<>();
    private int emitted;
    volatile boolean paused;

    private Call(List<String> inputs) {
      this.inputs = inputs;
      name = Observation.nameOf(stage, inputs, calls.merge(inputs.get(0), 1, Integer::sum));
      started.add(name);
      running.put(name, this);
    }

    boolean canEmit() {
      return spec.form == Scenario.Form.FLAT;
    }

    void order(Step.Kind order) {
      if (spec.form != Scenario.Form.ASYNC) {
        orders.add(order);
      } else if (order == Step.Kind.FAIL) {
        future.completeExceptionally(new Ordered(name));
      } else {
        future.complete(inputs.get(0));
      }
    }

    /** Returns the next element of its stream, or null at the end. */
    private String obey() {
      try {
        paused = false;
        Step.Kind order = orders.take();
        paused = true;
        if (order == Step.Kind.FAIL) {
          throw new Ordered(name);
        }
        return order == Step.Kind.EMIT ? inputs.get(0) + "." + emitted++ : null;
      } catch (InterruptedException e) {
        throw new CancellationException();
      }
    }

    private void end() {
      running.remove(name);
    }

    private List<String> block() {
      try {
        obey();
        return inputs;
      } finally {
        end();
      }
    }

    private Stream<String> stream() {
      return Stream.generate(this::obey).takeWhile(Objects::nonNull).onClose(this::end);
    }

    private CompletableFuture<String> future() {
      callingThreads.add(Thread.currentThread());
      var unused = future.whenComplete((value, failure) -> end());
      return future;
    }
  }

  final Set<String> started = ConcurrentHashMap.newKeySet();
  final Map<String, Call> running = new ConcurrentHashMap<>();

  /** The threads that have called a job of {@code mapAsync}. */
  final Set<Thread> callingThreads = ConcurrentHashMap.newKeySet();

  private final Scenario.Stage spec;
  private final String stage;
  private final Jobs jobs;
  private final Map<String, Integer> calls = new ConcurrentHashMap<>();

  private final List<Limiter> limiters;
  private Path journalFile;
  private Journal<String> journal;

  RigStage(Scenario.Stage spec, String stage, Jobs jobs, List<Limiter> limiters) {
    this.limiters = limiters;
    this.spec = spec;
    this.stage = stage;
    this.jobs = jobs;
    if (spec.keptOfFour >= 0) {
      openJournal();
    }
  }

  /** An earlier run keeps some of the inputs that this stage can get. */
  private void openJournal() {
    Stream<String> inputs =
        IntStream.range(0, Scenario.MOST_INPUTS)
            .mapToObj(String::valueOf)
            .flatMap(input -> withElements(input, 2));
    try {
      journalFile = Files.createTempFile("model", ".journal");
      journal = Journal.ofText(journalFile);
      Jobs.atMost(1)
          .threadFactory(RestDetector::newThread)
          .flatMap(
              inputs.filter(spec::isKept).toList(),
              (String input) -> spec.keptValues(input).stream())
          .journal(journal, input -> input)
          .toList();
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Stream<String> withElements(String input, int depth) {
    return Stream.concat(
        Stream.of(input),
        Stream.of(".0", ".1")
            .limit(depth > 0 ? 2 : 0)
            .flatMap(end -> withElements(input + end, depth - 1)));
  }

  void closeJournal() {
    try {
      if (journal != null) {
        journal.close();
        Files.delete(journalFile);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Call call(String input) {
    return new Call(List.of(input));
  }

  private final Job<String, String, Exception> plain = input -> call(input).block().get(0);
  private final Job<String, Stream<String>, Exception> flat = input -> call(input).stream();
  private final Job<String, CompletableFuture<String>, Exception> async = in -> call(in).future();
  private final Job<List<String>, List<String>, Exception> batch = all -> new Call(all).block();

  private Duration maxWait() {
    return Duration.ofMillis(spec.maxWait);
  }

  Results<String, String, Exception> after(List<String> inputs) {
    return finish(
        switch (spec.form) {
          case MAP -> jobs.map(inputs, plain);
          case ASYNC -> jobs.mapAsync(inputs, async);
          case FLAT -> jobs.flatMap(inputs, flat);
          case BATCHES -> jobs.mapBatches(inputs, spec.batchSize, maxWait(), batch);
        });
  }

  Results<String, String, Exception> after(Stream<String> inputs) {
    return finish(
        switch (spec.form) {
          case MAP -> jobs.map(inputs, plain);
          case ASYNC -> jobs.mapAsync(inputs, async);
          case FLAT -> jobs.flatMap(inputs, flat);
          case BATCHES -> jobs.mapBatches(inputs, spec.batchSize, maxWait(), batch);
        });
  }

  Results<String, String, Exception> after(Inputs<String, Exception> inputs) {
    return finish(
        switch (spec.form) {
          case MAP -> jobs.map(inputs, plain);
          case ASYNC -> jobs.mapAsync(inputs, async);
          case FLAT -> jobs.flatMap(inputs, flat);
          case BATCHES -> jobs.mapBatches(inputs, spec.batchSize, maxWait(), batch);
        });
  }

  private Results<String, String, Exception> finish(Results<String, String, Exception> results) {
    Results<String, String, Exception> all =
        spec.keys == 0 ? results : results.serialBy(spec::keyOf);
    all = spec.costLimit < 0 ? all : all.cost(limiters.get(spec.costLimit), spec::costOf);
    for (int i = 0; i < spec.choices.size(); i++) {
      int function = i;
      all = all.limiterBy(input -> limiter(spec.choiceOf(function, input)));
    }
    all = journal == null ? all : all.journal(journal, input -> input);
    return spec.weightBudget == 0 ? all : all.weightBudget(spec.weightBudget, value -> 1);
  }

  private Limiter limiter(int choice) {
    return choice < 0 ? null : limiters.get(choice);
  }
}
