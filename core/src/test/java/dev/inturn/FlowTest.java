package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static reactor.adapter.JdkFlowAdapter.flowPublisherToFlux;
import static reactor.adapter.JdkFlowAdapter.publisherToFlowPublisher;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.reactivestreams.tck.TestEnvironment;
import org.reactivestreams.tck.flow.FlowPublisherVerification;
import org.reactivestreams.tck.flow.FlowSubscriberBlackboxVerification;
import org.testng.ITestResult;
import org.testng.TestListenerAdapter;
import org.testng.TestNG;
import org.testng.annotations.AfterMethod;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** Publishers in and out: the Reactive Streams TCK, and Reactor on both ends. */
@Tag("slow")
final class FlowTest {
  /** Long for a signal that must come, short for one that must not. */
  private static TestEnvironment environment() {
    return new TestEnvironment(5000, 50, 50);
  }

  public static final class Out extends FlowPublisherVerification<Long> {
    public Out() {
      super(environment(), 1000);
    }

    @Override
    public Flow.Publisher<Long> createFlowPublisher(long count) {
      Iterable<Long> inputs = () -> LongStream.range(0, count).iterator();
      return Jobs.atMost(4).map(inputs, (Long i) -> i).publisher();
    }

    @Override
    public Flow.Publisher<Long> createFailedFlowPublisher() {
      return Jobs.atMost(4).map(List.of(0L), (Long zero) -> 1 / zero).publisher();
    }
  }

  public static final class In extends FlowSubscriberBlackboxVerification<Integer> {
    private Audit.Caller<List<Integer>> caller;

    public In() {
      super(environment());
    }

    @Override
    @SuppressWarnings("unchecked") // The run subscribes for integers.
    public Flow.Subscriber<Integer> createFlowSubscriber() {
      CompletableFuture<Flow.Subscriber<? super Integer>> subscriber = new CompletableFuture<>();
      Flow.Publisher<Integer> source = subscriber::complete;
      caller = Audit.call(() -> Jobs.atMost(4).map(source, (Integer i) -> i).toList());
      return (Flow.Subscriber<Integer>) subscriber.join();
    }

    @Override
    public Integer createElement(int element) {
      return element;
    }

    @AfterMethod
    public void endTheRun() {
      if (caller != null) {
        caller.thread().interrupt();
      }
    }
  }

  private static void verify(Class<?> verification, int leastPassed) {
    TestListenerAdapter results = new TestListenerAdapter();
    TestNG tck = new TestNG(false);
    tck.setVerbose(0);
    tck.setTestClasses(new Class<?>[] {verification});
    tck.addListener(results);
    tck.run();
    assertThat(results.getFailedTests())
        .map(result -> result.getName() + ": " + result.getThrowable())
        .isEmpty();
    assertThat(results.getSkippedTests())
        .map(ITestResult::getName)
        .noneMatch(name -> name.startsWith("required"));
    assertThat(results.getPassedTests()).hasSizeGreaterThanOrEqualTo(leastPassed);
  }

  @Test
  @Timeout(120)
  void theResultsPassThePublisherTck() {
    verify(Out.class, 25);
  }

  @Test
  void theSourcePassesTheSubscriberTck() {
    verify(In.class, 10);
  }

  @Test
  void reactorOnBothEndsKeepsTheOrderAndPassesACancelUpstream() throws Exception {
    CountDownLatch cancelled = new CountDownLatch(1);
    Flux<Integer> source =
        Flux.range(0, Integer.MAX_VALUE)
            .publishOn(Schedulers.single())
            .doOnCancel(cancelled::countDown);
    Flow.Publisher<Integer> results =
        Jobs.atMost(8).map(publisherToFlowPublisher(source), (Integer i) -> i).publisher();
    assertThat(flowPublisherToFlux(results).take(5000).collectList().block())
        .isEqualTo(range(5000));
    cancelled.await();
  }
}
