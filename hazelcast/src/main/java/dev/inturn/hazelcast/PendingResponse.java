package dev.inturn.hazelcast;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * The answer to one request, for the thread that sent it. That thread serves as the stage's
 * executor, so that it does the deserializing, and not one of Hazelcast's network threads.
 */
final class PendingResponse<V> {
  private final BlockingQueue<Runnable> inbox = new LinkedBlockingQueue<>();
  private boolean arrived;
  private @Nullable V value;
  private @Nullable Throwable failure;

  PendingResponse(CompletionStage<V> stage) {
    stage.whenCompleteAsync(
        (answered, thrown) -> {
          arrived = true;
          value = answered;
          failure = thrown == null ? null : Faults.unwrap(thrown);
        },
        inbox::add);
  }

  void await() throws InterruptedException {
    while (!arrived) {
      inbox.take().run();
    }
  }

  /** Returns whether the answer came in time. It swallows interrupts: the job is ending already. */
  boolean awaitAfterInterrupt(long nanos) {
    long start = System.nanoTime();
    while (!arrived) {
      try {
        Runnable completion = inbox.poll(nanos - (System.nanoTime() - start), NANOSECONDS);
        if (completion == null) {
          return false;
        }
        completion.run();
      } catch (InterruptedException again) {
        // The caller reports the first one.
      }
    }
    return true;
  }

  /** Returns why the request failed, or null if the member has answered. */
  @Nullable Throwable failure() {
    return failure;
  }

  V value() {
    return requireNonNull(value);
  }
}
