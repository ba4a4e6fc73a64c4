package dev.inturn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.io.OutputGroup;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Fills the heap of a child JVM through one entry point, which must throw and must not hang. */
final class FullHeap {
  enum Way {
    TO_LIST,
    FOR_EACH,
    STREAM,
    PUBLISHER,
    ASYNC,
    NESTED,
    SEQUENCER,
    BARRIER,
    GROUP,
    OUTPUT
  }

  private static final List<String> COLLECTORS = List.of("G1", "Serial");

  /** What the loop keeps, as a serial loop that runs out of memory would. */
  private final List<Object> kept = new ArrayList<>(1 << 16);

  private final int size;
  private final Jobs jobs;

  private volatile Throwable signalled;

  private FullHeap(int size, boolean features) {
    this.size = size;
    Jobs plain = Jobs.atMost(4);
    jobs =
        !features
            ? plain
            : plain
                .limiter(Limiter.of(3))
                .timeout(Duration.ofHours(1))
                .retry(Retry.attempts(2))
                .context(ContextCarrier.of(new ThreadLocal<>()))
                .listener(new JobListener() {});
  }

  /** Checks one way and size, which the number chooses. */
  static void checkOne(long number) throws IOException, InterruptedException {
    Random random = new Random(number * 31);
    Way way = Way.values()[(int) (number % Way.values().length)];
    check(
        way, COLLECTORS.get(random.nextInt(2)), 25_000 << random.nextInt(4), random.nextBoolean());
  }

  static void check(Way way, String collector, int size, boolean features)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile("full-heap", ".log");
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx16m",
            "-XX:+Use" + collector + "GC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            FullHeap.class.getName(),
            way.name(),
            String.valueOf(size),
            String.valueOf(features));
    Process child =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      String outcome = child.waitFor(25, SECONDS) ? "status " + child.exitValue() : "a hang";
      assertThat(outcome)
          .as("%s, %s, %d, %b: %s", way, collector, size, features, Files.readString(log, UTF_8))
          .isEqualTo("status 0");
    } finally {
      child.destroyForcibly();
      Files.delete(log);
    }
  }

  /** Ends with status 0 if the way throws {@code OutOfMemoryError}. */
  public static void main(String[] args) throws Exception {
    FullHeap heap = new FullHeap(Integer.parseInt(args[1]), Boolean.parseBoolean(args[2]));
    Way way = Way.valueOf(args[0]);
    try {
      heap.fill(way);
    } catch (OutOfMemoryError right) {
      heap.kept.clear();
      return;
    }
    throw new AssertionError("nothing was thrown");
  }

  private Object allocate() {
    return new byte[size];
  }

  private void keep(Object result) {
    synchronized (kept) {
      kept.add(result);
    }
  }

  private Results<Integer, Object, RuntimeException> results() {
    return jobs.map(Stream.generate(() -> 0), i -> allocate());
  }

  private void fill(Way way) throws Exception {
    switch (way) {
      case TO_LIST -> keep(results().toList());
      case FOR_EACH -> results().forEach(this::keep);
      case STREAM -> results().stream().forEach(this::keep);
      case PUBLISHER -> subscribe();
      case ASYNC ->
          jobs.mapAsync(
                  Stream.generate(() -> 0), i -> CompletableFuture.completedFuture(allocate()))
              .forEach(this::keep);
      case NESTED -> jobs.forEach(List.of(0, 1), i -> results().forEach(this::keep));
      case SEQUENCER, BARRIER -> sequence(way == Way.BARRIER);
      case GROUP -> fork();
      case OUTPUT -> print();
    }
  }

  private void sequence(boolean barriers) throws Exception {
    Sequencer<Exception> sequencer = jobs.sequencer();
    for (int i = 0; ; i++) {
      sequencer.submit(this::allocate, this::keep);
      try {
        if (barriers && i % 16 == 0) {
          sequencer.barrier().get();
        }
      } catch (ExecutionException e) {
        throw (OutOfMemoryError) e.getCause();
      }
    }
  }

  private void fork() throws Exception {
    TaskGroup<Exception> group = jobs.group();
    while (true) {
      keep(group.fork(this::allocate));
    }
  }

  private void print() throws Exception {
    OutputGroup<Exception> group =
        OutputGroup.builder(jobs).stdout(OutputStream.nullOutputStream()).open();
    while (true) {
      group.add(
          (out, err) -> {
            keep(allocate());
            out.println("kept");
          });
    }
  }

  private void subscribe() {
    Thread caller = Thread.currentThread();
    results()
        .publisher()
        .subscribe(
            new Flow.Subscriber<>() {
              @Override
              public void onSubscribe(Flow.Subscription subscription) {
                subscription.request(Long.MAX_VALUE);
              }

              @Override
              public void onNext(Object item) {
                keep(item);
              }

              @Override
              public void onError(Throwable failure) {
                signalled = failure;
                LockSupport.unpark(caller);
              }

              @Override
              public void onComplete() {}
            });
    while (signalled == null) {
      LockSupport.park();
    }
    throw (OutOfMemoryError) signalled;
  }
}
