package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Audit.Caller;
import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.OutputStream;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Threads and memory stay bounded, and nothing is kept after the end. */
final class GrowthTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Gate gate = new Gate();

  private static void awaitCollected(WeakReference<?> reference, Object keeper) {
    try {
      Audit.until(
          () -> {
            System.gc();
            return reference.refersTo(null);
          });
    } finally {
      Reference.reachabilityFence(keeper);
    }
  }

  @Test
  void aBurstOfTimeOutsStartsNoBurstOfThreads() throws Exception {
    FakeClock clock = new FakeClock();
    Set<Thread> cancellers = ConcurrentHashMap.newKeySet();
    final class Reply extends CompletableFuture<Integer> {
      @Override
      public boolean cancel(boolean interrupt) {
        cancellers.add(Thread.currentThread());
        return super.cancel(interrupt);
      }
    }
    Jobs jobs = audit.watch(Jobs.unlimited()).clock(clock).timeout(Duration.ofSeconds(1));
    Caller<List<Outcome<Integer, Integer>>> caller =
        Audit.call(
            () -> jobs.mapAsync(range(2000), (Integer i) -> new Reply()).outcomes().toList());
    Audit.until(() -> clock.alarms() == 2000);
    clock.advance(Duration.ofSeconds(1));
    assertThat(caller.result()).hasSize(2000).allMatch(Outcome.Failure.class::isInstance);
    assertThat(cancellers).hasSizeLessThan(200);
  }

  @Test
  void aHookThatWaitsForAnotherTimeOutDoesNotHoldItUp() throws Exception {
    FakeClock clock = new FakeClock();
    CountDownLatch both = new CountDownLatch(2);
    JobListener meeting =
        new FinishListener(
            (index, failure) -> {
              both.countDown();
              Audit.until(() -> both.getCount() == 0);
            });
    Jobs jobs =
        audit.watch(Jobs.atMost(2)).clock(clock).timeout(Duration.ofSeconds(1)).listener(meeting);
    List<CompletableFuture<Integer>> replies =
        List.of(new CompletableFuture<>(), new CompletableFuture<>());
    Caller<List<?>> caller = Audit.call(() -> jobs.mapAsync(replies, r -> r).outcomes().toList());
    Audit.until(() -> clock.alarms() == 2);
    clock.advance(Duration.ofSeconds(1));
    assertThat(caller.result()).hasSize(2);
  }

  @Test
  void hugeWeightsDoNotOverflowTheBudget() throws Exception {
    AtomicInteger started = new AtomicInteger();
    CountDownLatch meeting = new CountDownLatch(8);
    Job<Integer, Integer, RuntimeException> job =
        i -> {
          started.incrementAndGet();
          meeting.countDown();
          meeting.await();
          return i;
        };
    try (Stream<Integer> results =
        audit
            .watch(Jobs.atMost(8), false)
            .map(range(20), job)
            .weightBudget(Long.MAX_VALUE, result -> Long.MAX_VALUE)
            .stream()) {
      assertThat(results.iterator().next()).isZero();
      Audit.until(() -> audit.liveThreads().noneMatch(t -> t.getState() == Thread.State.RUNNABLE));
      assertThat(started).hasValue(8);
    }
  }

  @Test
  void aSubtaskKeepsNoTaskOfItsCancelledGroup() throws Exception {
    Object input = new Object();
    WeakReference<Object> reference = new WeakReference<>(input);
    TaskGroup<Exception> group = audit.watch(Jobs.atMost(1)).group();
    group.fork(() -> gate.pass());
    Subtask<String> unstarted = group.fork((Task<String, Exception>) input::toString);
    input = null;
    group.cancel();
    group.close();
    awaitCollected(reference, List.of(unstarted, group));
  }

  @Test
  void aClosedOutputGroupKeepsNoJob() throws Exception {
    Tag tag = Tag.of("kept by its job");
    WeakReference<Object> reference = new WeakReference<>(tag);
    OutputGroup<Exception> group =
        OutputGroup.builder(audit.watch(Jobs.atMost(2)).failFast())
            .stdout(OutputStream.nullOutputStream())
            .open();
    group.add((out, err) -> gate.pass());
    group.add(tag, (out, err) -> gate.pass(out.append("x")));
    tag = null;
    gate.awaitArrivals(2);
    group.cancel();
    group.close();
    awaitCollected(reference, group);
  }

  /** Loaded in an application's own class loader, with inturn. */
  public static final class Application implements Callable<List<Integer>> {
    @Override
    public List<Integer> call() {
      Jobs jobs = Jobs.atMost(2).timeout(Duration.ofHours(1));
      try (Stream<Integer> results = jobs.map(List.of(1, 2), (Integer i) -> i).stream()) {
        return results.toList();
      }
    }
  }

  @Test
  void anApplicationThatHasUsedAStreamCanBeUnloaded() throws Exception {
    awaitCollected(Audit.call(GrowthTest::deployAndUndeploy).result(), this);
  }

  private static WeakReference<ClassLoader> deployAndUndeploy() throws Exception {
    URL[] path =
        Stream.of(Jobs.class, Application.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      Thread.currentThread().setContextClassLoader(loader);
      Object application =
          loader.loadClass(Application.class.getName()).getConstructor().newInstance();
      assertThat(((Callable<?>) application).call()).isEqualTo(List.of(1, 2));
      Thread.currentThread().setContextClassLoader(null);
      return new WeakReference<>(loader);
    }
  }
}
