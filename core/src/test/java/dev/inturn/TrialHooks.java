package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Plan.Upset;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** The hooks of a trial. Each checks its context, and may open a run or throw. */
final class TrialHooks {
  private enum Hook {
    STARTED,
    RETRIED,
    FINISHED,
    DELIVERED,
    RETRY_PREDICATE,
    WEIGHER,
    DISCARD
  }

  private final Trial trial;
  private final Plan plan;
  private final Hook thrower;
  private final Error planted = new LinkageError("planted in a hook");
  private final AtomicInteger calls = new AtomicInteger();

  /** What the listener has last heard of each job. */
  private final Map<Long, Hook> heard = new ConcurrentHashMap<>();

  private volatile boolean hasThrown;

  TrialHooks(Trial trial, Plan plan) {
    this.trial = trial;
    this.plan = plan;
    this.thrower = plan.upset == Upset.HOOK_THROWS ? plan.any(Hook.values()) : null;
  }

  boolean areNeeded() {
    return thrower != null || plan.hooksOpenRuns;
  }

  private void call(Hook hook) {
    trial.expectContext("the hook " + hook);
    int number = calls.getAndIncrement();
    if (plan.hooksOpenRuns && number % 3 == 0) {
      try {
        trial.runOnSameLimiter();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    if (hook == thrower && number >= plan.upsetAt) {
      trial.upset = true;
      hasThrown = true;
      throw planted;
    }
  }

  boolean retries(Exception failure) {
    call(Hook.RETRY_PREDICATE);
    return true;
  }

  long weigh(Object result) {
    call(Hook.WEIGHER);
    return 1;
  }

  void discarded(Object result) {
    call(Hook.DISCARD);
  }

  JobListener listener() {
    return new JobListener() {
      @Override
      public void started(long index, int attempt) {
        hear(index, Hook.STARTED, attempt == 1 ? null : Hook.RETRIED, null);
      }

      @Override
      public void retried(long index, Throwable failure, Duration delay) {
        hear(index, Hook.RETRIED, Hook.STARTED, Hook.STARTED);
      }

      @Override
      public void finished(long index, Throwable failure) {
        hear(index, Hook.FINISHED, Hook.STARTED, Hook.RETRIED);
      }

      @Override
      public void delivered(long index) {
        hear(index, Hook.DELIVERED, Hook.FINISHED, Hook.FINISHED);
      }
    };
  }

  private void hear(long index, Hook news, Hook after, Hook orAfter) {
    Hook before = heard.put(index, news);
    trial.expect(before == after || before == orAfter, news + " after " + before);
    call(news);
  }

  /** Whether the run has thrown what a hook did, or has that attached to an earlier failure. */
  boolean threw(Throwable thrown) {
    if (!hasThrown || thrown == null) {
      return false;
    }
    return planted.equals(thrown) || List.of(thrown.getSuppressed()).contains(planted);
  }

  void check(Throwable thrown) {
    assertThat(heard.values())
        .as("started jobs that the listener heard no end of")
        .doesNotContain(Hook.STARTED, Hook.RETRIED);
    if (hasThrown) {
      assertThat(thrown).as("the failure of a run whose hook has thrown").isNotNull();
    }
  }
}
