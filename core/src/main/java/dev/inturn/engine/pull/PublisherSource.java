package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Flag;
import dev.inturn.engine.base.WaitSet;
import dev.inturn.engine.state.RunState;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A publisher as a source. The reader's thread subscribes and requests, since either may block or
 * emit; items enter the window on whichever thread brings them. If that takes the carried context,
 * which only the engine's own threads can have, they enter in an errand instead.
 */
public final class PublisherSource<T extends @Nullable Object> extends Source<T> {
  private final Flow.Publisher<? extends T> publisher;
  private final AtomicReference<Flow.@Nullable Subscription> subscription = new AtomicReference<>();
  private final WaitSet subscribing = new WaitSet();
  private final Flag finished = new Flag();
  private volatile boolean closed;

  private PublisherSource(Flow.Publisher<? extends T> publisher) {
    this.publisher = publisher;
  }

  public static <T extends @Nullable Object> Source.Factory<T> of(
      Flow.Publisher<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return new Factory<>() {
      @Override
      public Source<T> open(RunState run, boolean onCallerThread) {
        return new PublisherSource<>(inputs);
      }

      @Override
      public boolean isPublished() {
        return true;
      }
    };
  }

  @Override
  boolean readNext(Consumer<T> into) {
    throw new IllegalStateException("a publisher is never read on the caller's thread");
  }

  @Override
  void readInto(Inlet<T> inlet) throws InterruptedException {
    publisher.subscribe(new Subscriber(inlet));
    subscribing.await(() -> subscription.get() != null || !inlet.isOpen());
    for (long requested = 0; ; ) {
      long limit = inlet.awaitRoomForMore(requested);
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
    private final Inlet<T> inlet;
    private final Thread reader = Thread.currentThread();
    private final Queue<Runnable> signals = new ConcurrentLinkedQueue<>();
    private final AtomicInteger unhandled = new AtomicInteger();

    Subscriber(Inlet<T> inlet) {
      this.inlet = inlet;
    }

    @Override
    public void onSubscribe(Flow.Subscription offered) {
      if (!subscription.compareAndSet(null, requireNonNull(offered))) {
        offered.cancel();
      } else if (closed) {
        close();
      }
      subscribing.wakeAll();
    }

    @Override
    public void onNext(T item) {
      requireNonNull(item);
      if (inlet.putNeedsContext() && (inlet.isOpen() || unhandled.get() > 0)) {
        inOrder(() -> put(item));
      } else {
        put(item);
      }
      // A publisher that emits inside request() would otherwise never let go of the reader.
      if (!inlet.isOpen() && Thread.currentThread() == reader) {
        close();
      }
    }

    @Override
    public void onError(Throwable failure) {
      requireNonNull(failure);
      end(failure);
    }

    @Override
    public void onComplete() {
      end(null);
    }

    private void put(T item) {
      try {
        inlet.put(item);
      } catch (Throwable t) {
        inlet.end(t);
      }
    }

    private void end(@Nullable Throwable failure) {
      finished.set(true);
      if (inlet.putNeedsContext()) {
        inOrder(() -> inlet.end(failure));
      } else {
        inlet.end(failure);
      }
    }

    private void inOrder(Runnable signal) {
      signals.add(signal);
      if (unhandled.getAndIncrement() == 0) {
        inlet.runInContext(this::handleSignals);
      }
    }

    private void handleSignals() {
      do {
        signals.remove().run();
      } while (unhandled.decrementAndGet() > 0);
    }
  }
}
