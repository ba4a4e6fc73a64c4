package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.scope.AttemptScope;
import dev.inturn.io.OrderedBytes;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Nested runs that are cut short while they share a limiter of 1. */
final class LendingTest {
  /** The waits of a job on a sequencer whose window is full. */
  enum Wait {
    JOIN,
    SUBMIT,
    BARRIER
  }

  @RegisterExtension final Audit audit = new Audit();
  private final Limiter limiter = audit.limiter(1);
  private final Jobs jobs = audit.watch(Jobs.atMost(2)).limiter(limiter);
  private final Gate gate = new Gate();
  private final CompletableFuture<Thread> outerThread = new CompletableFuture<>();

  private <R> Caller<R> asJob(Task<R, Exception> task) {
    Job<Integer, R, Exception> job =
        i -> {
          outerThread.complete(Thread.currentThread());
          return task.call();
        };
    return Audit.call(() -> jobs.map(range(1), job).toList().get(0));
  }

  @ParameterizedTest
  @EnumSource
  void anInterruptedJobDoesNotWaitForThePermitOfWhatItWillCancel(Wait wait) throws Exception {
    Caller<String> caller =
        asJob(
            () -> {
              try (Sequencer<Exception> inner = jobs.window(1).sequencer()) {
                inner.submit(() -> gate.pass(0), result -> {});
                try {
                  switch (wait) {
                    case JOIN -> inner.join();
                    case SUBMIT -> inner.submit(() -> 1, result -> {});
                    case BARRIER -> inner.barrier().get();
                  }
                  return "not interrupted";
                } catch (InterruptedException e) {
                  inner.cancel();
                  return "flag: " + Thread.currentThread().isInterrupted();
                }
              }
            });
    gate.awaitArrivals(1);
    outerThread.get().interrupt();
    assertThat(caller.result()).isEqualTo("flag: false");
  }

  @Test
  void aCancelledJobLeavesItsNestedRunWhileAnotherRunHoldsThePermit() throws Exception {
    Jobs unshared = audit.watch(Jobs.atMost(1));
    Caller<?> cancelled = asJob(() -> unshared.map(range(1), (Integer i) -> gate.pass(i)).toList());
    gate.awaitArrivals(1);
    Caller<?> holder = asJob(() -> gate.pass(0));
    gate.awaitArrivals(1);
    cancelled.thread().interrupt();
    assertThat(cancelled.failure()).isInstanceOf(InterruptedException.class);
    gate.open();
    holder.result();
  }

  @Test
  void closingLendsThePermitToTheCleanUpOfACancelledJob() throws Exception {
    Gate resumed = new Gate();
    Job<Integer, Object, Exception> cleansUp =
        i -> {
          try {
            return i == 0 ? i : jobs.map(range(1), j -> j).first(j -> stays(resumed));
          } finally {
            if (i > 0) {
              jobs.forEach(range(1), j -> gate.open());
            }
          }
        };
    Caller<Object> caller =
        asJob(
            () -> {
              try (Stream<Object> results = jobs.map(range(2), cleansUp).stream()) {
                Object first = results.iterator().next();
                // Any nested wait lends the permit, which lets the second job get to its gate.
                audit.watch(Jobs.atMost(1)).forEach(range(1), j -> resumed.awaitArrivals(1));
                return first;
              }
            });
    assertThat(caller.result()).isEqualTo(0);
    gate.pass();
  }

  private static boolean stays(Gate until) {
    try {
      until.pass();
      return true;
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  @Test
  void limitersAreTakenInOneOrderHoweverTheyAreNamed() throws Exception {
    Limiter second = audit.limiter(1);
    Caller<?> holder = asJob(() -> gate.pass(0));
    gate.awaitArrivals(1);
    CompletableFuture<Thread> worker = new CompletableFuture<>();
    Jobs reversed =
        Jobs.atMost(1)
            .limiter(second)
            .limiter(limiter)
            .threadFactory(
                body -> {
                  worker.complete(audit.threads(false).newThread(body));
                  return worker.join();
                });
    Caller<?> waiter = Audit.call(() -> reversed.map(range(1), i -> i).toList());
    Audit.until(() -> worker.join().getState() == Thread.State.TIMED_WAITING);
    assertThat(second.availablePermits()).isOne();
    gate.open();
    holder.result();
    waiter.result();
  }

  @Test
  void everyWaitOnABarrierLendsThePermit() throws Exception {
    Caller<Boolean> caller =
        asJob(
            () -> {
              try (Sequencer<Exception> inner = jobs.sequencer()) {
                inner.submit(() -> 0, result -> {});
                inner.barrier().join();
                inner.submit(() -> 0, result -> {});
                inner.barrier().get(1, TimeUnit.HOURS);
                inner.join();
                return inner.barrier().isDone();
              }
            });
    assertThat(caller.result()).isTrue();
  }

  @Test
  void aCancelledWriterLeavesItsPauseWhileAnotherRunHoldsThePermit() throws Exception {
    OrderedBytes bytes = OrderedBytes.withBudget(1);
    Caller<?> writer =
        asJob(
            () -> {
              bytes.writeAt(9, new byte[1]);
              return 0;
            });
    outerThread.get();
    Caller<?> holder = asJob(() -> gate.pass(0));
    gate.awaitArrivals(1);
    writer.thread().interrupt();
    assertThat(writer.failure()).isInstanceOf(InterruptedException.class);
    gate.open();
    holder.result();
  }

  @Test
  void aJobHasItsPermitBackWhenTheNestedRunReturns() throws Exception {
    Caller<Integer> caller =
        asJob(
            () -> {
              jobs.forEach(range(2), i -> {});
              return limiter.availablePermits();
            });
    assertThat(caller.result()).isZero();
  }

  @Test
  void aJobThatIsCancelledWhileItQueuesForAPermitNeverStarts() throws Exception {
    Caller<?> holder = asJob(() -> gate.pass(0));
    gate.awaitArrivals(1);
    try (TaskGroup<Exception> group = jobs.group()) {
      Subtask<Integer> queued = group.fork(() -> gate.pass(1));
      Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() == Thread.State.WAITING));
      group.cancel();
      group.close();
      assertThat(queued.state()).isEqualTo(Subtask.State.CANCELLED);
    }
    assertThat(gate.interrupts()).isZero();
    gate.open();
    holder.result();
  }

  @Test
  void aJobThatTakesBackTwoPermitsHoldsNeitherWhileItLacksOne() throws Exception {
    Limiter second = audit.limiter(1);
    Jobs plain = audit.watch(Jobs.atMost(1));
    Gate ofFirst = new Gate();
    Gate ofSecond = new Gate();
    Job<Integer, Object, Exception> lends =
        i -> {
          outerThread.complete(Thread.currentThread());
          return plain.map(range(1), (Integer j) -> gate.pass(j)).toList();
        };
    Caller<?> lender = Audit.call(jobs.limiter(second).map(range(1), lends)::toList);
    gate.awaitArrivals(1);
    Audit.call(plain.limiter(second).map(range(1), (Integer i) -> ofSecond.pass(i))::toList);
    ofSecond.awaitArrivals(1);
    gate.open();
    Audit.until(() -> LockSupport.getBlocker(outerThread.join()) instanceof AttemptScope);
    Audit.call(jobs.map(range(1), (Integer i) -> ofFirst.pass(i))::toList);
    ofFirst.awaitArrivals(1);
    ofSecond.open();

    plain.limiter(second).forEach(range(1), i -> ofFirst.open());
    lender.result();
  }
}
