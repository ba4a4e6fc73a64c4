package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.SystemClock;
import java.io.IOException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An interrupt or a callback that blocks delays no other, in any run. These use the real timer. */
final class BlockedInterruptsTest {
  private static final Duration BRIEF = ofMillis(1);

  @RegisterExtension final Audit audit = new Audit();
  private final Jobs jobs = audit.watch(Jobs.atMost(4), false);
  private final StuckChannel channel = new StuckChannel();
  private final Gate gate = new Gate();

  @AfterEach
  void freeTheChannel() {
    channel.free();
  }

  private void assertThatAnotherRunTimesOut() {
    assertThatThrownBy(() -> jobs.timeout(BRIEF).forEach(range(1), i -> new Gate().pass()))
        .isInstanceOf(JobTimeoutException.class);
  }

  /** Real time, except that an alarm waits on its shared thread until the job reads. */
  private Clock afterReading() {
    return new Clock() {
      @Override
      public long nanoTime() {
        return System.nanoTime();
      }

      @Override
      public Alarm schedule(long delayNanos, Runnable action) {
        return SystemClock.INSTANCE.schedule(
            delayNanos,
            () -> {
              Audit.until(() -> channel.reading.getCount() == 0);
              action.run();
            });
      }
    };
  }

  @Test
  void aTimeOutThatBlocksLetsOtherRunsTimeOut() throws Exception {
    Jobs stuck = jobs.clock(afterReading()).timeout(BRIEF);
    Caller<?> caller = Audit.call(stuck.map(range(1), (Integer i) -> channel.read())::toList);
    channel.closing.await();

    assertThatAnotherRunTimesOut();
    channel.free();
    assertThat(caller.failure()).isInstanceOf(JobTimeoutException.class);
  }

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void aCancelThatBlocksReachesTheOtherJobs(boolean failFast, boolean stuckOneIsOlder)
      throws Exception {
    IOException boom = new IOException("boom");
    Job<Integer, Integer, IOException> job =
        i -> {
          if (i == 0) {
            channel.reading.await();
            gate.awaitArrivals(2);
            throw boom;
          }
          return i == (stuckOneIsOlder ? 1 : 3) ? channel.read() : gate.pass(i);
        };
    Limiter limiter = audit.limiter(4);
    Jobs limited = jobs.limiter(limiter);
    Caller<?> caller =
        Audit.call((failFast ? limited.failFast() : limited).map(range(4), job)::toList);

    gate.awaitInterrupts(2);
    Audit.until(() -> limiter.availablePermits() == 3);
    channel.free();
    assertThat(caller.failure()).isSameAs(boom);
  }

  @Test
  void aWinningCopyIsDeliveredWhileTheInterruptOfItsOriginalBlocks() throws Exception {
    AtomicInteger calls = new AtomicInteger();
    jobs.clock(afterReading())
        .hedge(BRIEF)
        .map(range(1), (Integer i) -> calls.incrementAndGet() == 1 ? channel.read() : 7)
        .forEach(
            result -> {
              assertThat(result).isEqualTo(7);
              channel.closing.await();
              channel.free();
            });
  }

  @Test
  void aReaderWhoseInterruptBlocksIsAbandoned() throws Exception {
    AtomicInteger reads = new AtomicInteger();
    Inputs<Integer, IOException> inputs =
        Inputs.untilNull(() -> reads.getAndIncrement() == 0 ? 7 : channel.read());
    Job<Integer, Integer, IOException> job =
        i -> {
          channel.reading.await();
          return i;
        };

    assertThat(jobs.map(inputs, job).first(i -> true)).contains(7);
    channel.closing.await();
  }

  /** The permit comes from a job of another run, whose thread must not run the callback. */
  @Test
  void aCallbackOfARunThatGetsNoThreadHoldsUpNoOtherRun() throws Exception {
    Jobs limited = jobs.limiter(audit.limiter(1));
    Caller<?> holder = Audit.call(limited.map(range(1), (Integer i) -> gate.pass(i))::toList);
    gate.awaitArrivals(1);
    Queue<Thread> made = new ConcurrentLinkedQueue<>();
    ThreadFactory twoOnly =
        body -> {
          Thread thread = made.size() == 2 ? null : audit.threads(false).newThread(body);
          return thread != null && made.add(thread) ? thread : null;
        };
    try (Sequencer<Exception> sequencer = limited.threadFactory(twoOnly).sequencer()) {
      sequencer.submit(() -> 0, result -> {});
      var unused = sequencer.barrier().whenComplete((done, failure) -> channel.implCloseChannel());
      Audit.until(() -> !made.element().isAlive());
      gate.open();
      channel.closing.await();

      holder.result();
      assertThatAnotherRunTimesOut();
      channel.free();
      assertThatThrownBy(sequencer::join).hasMessageContaining("threadFactory returned no thread");
    }
  }
}
