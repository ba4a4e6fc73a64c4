package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A publisher as a source. The reader's thread subscribes and requests, since either may block or
 * emit; items enter the window on whichever thread brings them.
 */
final class PublisherSource<T extends @Nullable Object> extends Source<T> {
  private final Flow.Publisher<? extends T> publisher;
  private final AtomicReference<Flow.@Nullable Subscription> subscription = new AtomicReference<>();
  private final CountDownLatch subscribed = new CountDownLatch(1);
  private final AtomicBoolean finished = new AtomicBoolean();
  private volatile boolean closed;

  PublisherSource(Flow.Publisher<? extends T> publisher) {
    this.publisher = publisher;
  }

  @Override
  void readInto(Intake<T> intake) throws InterruptedException {
    publisher.subscribe(new Subscriber(intake));
    subscribed.await();
    long requested = 0;
    while (true) {
      long limit = intake.awaitRoom(requested);
      if (finished.get()) {
        return;
      }
      requireNonNull(subscription.get()).request(limit - requested);
      requested = limit;
    }
  }

  @Override
  void close() {
    closed = true;
    Flow.Subscription current = subscription.get();
    if (current != null && finished.compareAndSet(false, true)) {
      current.cancel();
    }
  }

  private final class Subscriber implements Flow.Subscriber<T> {
    private final Intake<T> intake;
    private final Thread reader = Thread.currentThread();

    Subscriber(Intake<T> intake) {
      this.intake = intake;
    }

    @Override
    public void onSubscribe(Flow.Subscription offered) {
      if (!subscription.compareAndSet(null, requireNonNull(offered))) {
        offered.cancel();
      } else if (closed) {
        close();
      }
      subscribed.countDown();
    }

    @Override
    public void onNext(T item) {
      requireNonNull(item);
      if (intake.isOpen()) {
        try {
          intake.put(item);
          intake.nudge();
        } catch (Throwable t) {
          intake.end(t);
        }
      }
      // A publisher that emits inside request() would otherwise never let go of the reader.
      if (!intake.isOpen() && Thread.currentThread() == reader) {
        close();
      }
    }

    @Override
    public void onError(Throwable failure) {
      requireNonNull(failure);
      finished.set(true);
      intake.end(failure);
    }

    @Override
    public void onComplete() {
      finished.set(true);
      intake.end(null);
    }
  }
}
