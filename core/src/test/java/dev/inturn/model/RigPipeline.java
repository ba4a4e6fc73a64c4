package dev.inturn.model;

import dev.inturn.JobTimeoutException;
import dev.inturn.Results;
import dev.inturn.RunStoppedException;
import dev.inturn.model.Scenario.Source;
import dev.inturn.model.Scenario.Terminal;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A pipeline on the real engine, with a source and a sink that wait for the steps. */
final class RigPipeline implements Runnable {
  private final Scenario.Pipeline spec;
  private final List<RigStage> stages;

  private final Semaphore supply = new Semaphore(0);
  private final AtomicInteger supplied = new AtomicInteger();
  private final AtomicInteger reads = new AtomicInteger();
  private volatile boolean supplyEnded;
  private volatile boolean sourceClosed;

  private final Semaphore takes = new Semaphore(0);
  private final List<String> delivered = new CopyOnWriteArrayList<>();
  private volatile String ending;

  RigPipeline(Scenario.Pipeline spec, List<RigStage> stages) {
    this.spec = spec;
    this.stages = stages;
    supplyEnded = spec.source() == Source.LIST;
  }

  boolean takesSupply() {
    return !supplyEnded && supplied.get() < Scenario.MOST_INPUTS;
  }

  void supply() {
    supplied.incrementAndGet();
    supply.release();
  }

  void endSupply() {
    supplyEnded = true;
    supply.release();
  }

  boolean isInSink() {
    return takes.hasQueuedThreads();
  }

  void take() {
    takes.release();
  }

  private String read() {
    int input = reads.getAndIncrement();
    try {
      supply.acquire();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    }
    return input < supplied.get() ? String.valueOf(input) : null;
  }

  private Results<String, String, Exception> results() {
    Stream<String> source =
        Stream.generate(this::read).takeWhile(Objects::nonNull).onClose(() -> sourceClosed = true);
    List<String> list = IntStream.range(0, Scenario.MOST_INPUTS).mapToObj(String::valueOf).toList();
    Results<String, String, Exception> results =
        spec.source() == Source.LIST ? stages.get(0).after(list) : stages.get(0).after(source);
    for (RigStage stage : stages.subList(1, stages.size())) {
      results = stage.after(results);
    }
    return results;
  }

  private void sink(String value) throws InterruptedException {
    delivered.add(value);
    takes.acquire(spec.terminal() == Terminal.SLOW_SINK ? 1 : 0);
  }

  @Override
  public void run() {
    try {
      if (spec.terminal() == Terminal.TO_LIST) {
        delivered.addAll(results().toList());
      } else {
        results().forEach(this::sink);
      }
      ending = Observation.COMPLETE;
    } catch (RigStage.Ordered e) {
      ending = e.getMessage();
    } catch (RunStoppedException e) {
      Stream<?> compared = spec.source() == Source.LIST ? Stream.of() : e.unstarted().stream();
      ending =
          Observation.stopped(
              spec.terminal() == Terminal.TO_LIST ? 0 : e.delivered(),
              compared.filter(input -> !spec.stages().get(0).isKept((String) input)).toList());
    } catch (JobTimeoutException e) {
      ending = Observation.TIMED_OUT;
    } catch (Throwable t) {
      ending = t.toString();
    }
  }

  Observation.Progress observe() {
    return new Observation.Progress(reads.get(), List.copyOf(delivered), ending, sourceClosed);
  }
}
