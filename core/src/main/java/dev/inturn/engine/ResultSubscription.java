package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A run consumed by a {@code Flow.Subscriber}, which is signalled from a thread of its own. */
public final class ResultSubscription<V extends @Nullable Object> implements Flow.Subscription {
  private final PullRun<?, V> run;
  private final AtomicLong demand = new AtomicLong();
  private volatile boolean cancelled;

  private ResultSubscription(PullRun<?, V> run) {
    this.run = run;
  }

  public static <V extends @Nullable Object> void subscribe(
      Pipeline<?, V> pipeline, Flow.Subscriber<? super V> subscriber) {
    Checks.given("subscriber", subscriber);
    PullRun<?, V> run = new PullRun<>(pipeline, false);
    ResultSubscription<V> subscription = new ResultSubscription<>(run);
    try {
      subscriber.onSubscribe(subscription);
      Context context = run.captureContext();
      run.threads.create(() -> subscription.serve(context, subscriber)).start();
    } catch (Throwable t) {
      run.consumerFailed(t);
      subscription.finish(subscriber);
    }
  }

  @Override
  public void request(long count) {
    if (count <= 0) {
      run.abort(new IllegalArgumentException("request must be positive (§3.9), but is " + count));
      return;
    }
    demand.accumulateAndGet(count, (now, more) -> now + more < 0 ? Long.MAX_VALUE : now + more);
    run.wakeConsumer();
  }

  @Override
  public void cancel() {
    cancelled = true;
    run.abort(new CancellationException("the subscription was cancelled"));
  }

  private void serve(Context context, Flow.Subscriber<? super V> subscriber) {
    try {
      if (!run.hasEnded()) {
        run.start(context);
      }
      while (run.advance()) {
        V value = run.value();
        if (takeDemand()) {
          subscriber.onNext(requireNonNull(value, "a Flow.Publisher cannot carry a null result"));
        } else {
          run.discardValue(value);
        }
      }
    } catch (Throwable t) {
      run.consumerFailed(t);
    }
    finish(subscriber);
  }

  /** Waits for the subscriber to want one more. Returns false if the run ends first. */
  private boolean takeDemand() {
    while (demand.get() == 0 && !run.hasEnded()) {
      if (Thread.interrupted()) {
        run.consumerFailed(new InterruptedException());
      }
      run.sleep(() -> demand.get() > 0, Settings.UNBOUNDED);
    }
    demand.decrementAndGet();
    return !run.hasEnded();
  }

  private void finish(Flow.Subscriber<? super V> subscriber) {
    run.close();
    Throwable failure = run.failures.report(true);
    if (failure == null) {
      subscriber.onComplete();
    } else if (!cancelled) {
      subscriber.onError(failure);
    }
  }
}
