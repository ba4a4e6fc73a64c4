package dev.inturn.engine.run;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit;
import dev.inturn.FinishListener;
import dev.inturn.JobListener;
import dev.inturn.Jobs;
import dev.inturn.Sequencer;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

/** A job in the moment between returning its stage and being followed, when no cancel finds it. */
final class AsyncAttemptTest {
  private final IOException boom = new IOException("boom");
  private final ClosedChannelException damage = new ClosedChannelException();
  private final CountDownLatch mayFail = new CountDownLatch(1);
  private final CountDownLatch hasFailed = new CountDownLatch(1);
  private final CountDownLatch cancelled = new CountDownLatch(1);
  private final CompletableFuture<Thread> worker = new CompletableFuture<>();

  @Test
  void theFailureBehindTheDamageOfItsCancelIsThrown() throws Exception {
    CompletableFuture<Object> stage = new CompletableFuture<>();
    var unused = stage.whenComplete((value, thrown) -> cancelled.countDown());
    JobListener listener = new FinishListener((index, failure) -> hasFailed.countDown());
    Jobs jobs = Jobs.atMost(3).threadFactory(Thread::new).listener(listener);
    try (Sequencer<Exception> sequencer = jobs.sequencer()) {
      sequencer.submit(() -> throwAfter(cancelled, damage), result -> {});
      sequencer.submit(() -> throwAfter(mayFail, boom), result -> {});
      synchronized (Followers.of(stage)) {
        sequencer.submitAsync(
            () -> {
              worker.complete(Thread.currentThread());
              return stage;
            },
            result -> {});
        Thread follower = worker.get();
        Audit.until(() -> isAboutToFollow(follower));
        mayFail.countDown();
        hasFailed.await();
      }
      assertThatThrownBy(sequencer::join).isSameAs(boom).hasSuppressedException(damage);
    }
  }

  private static boolean isAboutToFollow(Thread thread) {
    StackTraceElement[] stack = thread.getStackTrace();
    return stack.length > 0 && stack[0].getClassName().equals(Followers.class.getName());
  }

  private static Object throwAfter(CountDownLatch latch, Exception thrown) throws Exception {
    latch.await();
    throw thrown;
  }
}
