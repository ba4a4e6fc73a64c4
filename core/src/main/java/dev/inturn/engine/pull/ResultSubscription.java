package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A run consumed by a {@code Flow.Subscriber}, which is signalled from a thread of its own. */
public final class ResultSubscription<V extends @Nullable Object> implements Flow.Subscription {
  private final PullRun<?, V> run;
  private final RunState state;
  private final AtomicLong demand = new AtomicLong();
  private volatile boolean cancelled;

  private ResultSubscription(PullRun<?, V> run) {
    this.run = run;
    this.state = run.state;
  }

  public static <V extends @Nullable Object> void subscribe(
      Pipeline<?, V> pipeline, Flow.Subscriber<? super V> subscriber) {
    Checks.given("subscriber", subscriber);
    PullRun<?, V> run = new PullRun<>(pipeline, false);
    ResultSubscription<V> subscription = new ResultSubscription<>(run);
    try {
      subscriber.onSubscribe(subscription);
      run.captureContext();
      run.state.threads.create(() -> subscription.serve(subscriber)).start();
    } catch (Throwable t) {
      run.consumerFailed(t);
      subscription.finish(subscriber);
    }
  }

  @Override
  public void request(long count) {
    if (count <= 0) {
      state.abort(new IllegalArgumentException("request must be positive (§3.9), but is " + count));
      return;
    }
    demand.accumulateAndGet(count, (now, more) -> now + more < 0 ? Long.MAX_VALUE : now + more);
    run.engine.turns.wake();
  }

  @Override
  public void cancel() {
    cancelled = true;
    state.abort(new CancellationException("the subscription was cancelled"));
  }

  private void serve(Flow.Subscriber<? super V> subscriber) {
    run.inContext(
        () -> {
          deliver(subscriber);
          finish(subscriber);
        });
  }

  private void deliver(Flow.Subscriber<? super V> subscriber) {
    try (Assignment ignored = Assignment.ofCallback(state.nesting)) {
      if (!state.hasEnded()) {
        run.start();
      }
      while (run.advance()) {
        V value = run.value();
        if (takeDemand()) {
          subscriber.onNext(requireNonNull(value, "a Flow.Publisher cannot carry a null result"));
        } else {
          run.countDelivered(-1);
          run.discardValue(value);
        }
      }
    } catch (Throwable t) {
      run.consumerFailed(t);
    }
  }

  /** Waits for the subscriber to want one more. Returns false if the run ends first. */
  private boolean takeDemand() {
    while (demand.get() == 0 && !state.hasEnded()) {
      if (Thread.interrupted()) {
        run.consumerFailed(new InterruptedException());
      }
      run.engine.turns.prepareForWake();
      if (demand.get() == 0 && !state.hasEnded()) {
        LockSupport.park(this);
      }
      run.engine.turns.stopSleeping();
    }
    demand.decrementAndGet();
    return !state.hasEnded();
  }

  private void finish(Flow.Subscriber<? super V> subscriber) {
    try {
      run.close();
    } catch (Throwable t) {
      run.consumerFailed(t);
    }
    Throwable failure = state.report(true);
    if (failure == null) {
      subscriber.onComplete();
    } else if (!cancelled) {
      subscriber.onError(failure);
    }
  }
}
