package dev.inturn.engine.limit;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.JobTimeoutException;
import dev.inturn.engine.base.SystemClock;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an adaptive limit learns, with calls that a test begins and ends on one thread. */
final class AdaptivePermitsTest {
  private final Exception refused = new IOException("refused");
  private final Exception timedOut = new JobTimeoutException(ofSeconds(1), null);

  private final AdaptivePermits limit =
      new AdaptivePermits(1, 32, e -> e == refused, SystemClock.INSTANCE);
  private final PermitSet set = PermitSet.NONE.with(limit);
  private final Deque<AdaptivePermits.Call> calls = new ArrayDeque<>();
  private boolean areRetries;

  private void fill() {
    while (set.tryTake()) {
      calls.add(set.start(areRetries));
    }
  }

  private void end(AdaptivePermits.Call call, Exception failure) {
    call.end(failure);
    set.release();
  }

  /** Ends this many of the oldest calls, and keeps the limit in full use. */
  private void run(int count, Exception failure) {
    for (int i = 0; i < count; i++) {
      fill();
      end(calls.remove(), failure);
    }
    fill();
  }

  @Test
  void itRisesByTwiceAsMuchWithEachRoundThatSucceeds() {
    List<Integer> limits = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      run(1, null);
      limits.add(limit.size());
    }
    assertThat(limits.stream().distinct()).containsExactly(2, 4, 8, 16, 32);
  }

  @Test
  void otherFailuresTeachItNothing() {
    run(600, new IllegalStateException("down"));
    assertThat(limit.size()).isOne();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rareFailuresNeitherStopItsRiseNorLowerIt(boolean timeOuts) {
    for (int i = 0; i < 100; i++) {
      run(49, null);
      run(1, timeOuts ? timedOut : refused);
    }
    assertThat(limit.size()).isEqualTo(32);
  }

  @Test
  void theRetriesOfABadInputDoNotLowerIt() {
    run(300, null);
    areRetries = true;
    run(32, null);
    run(20, refused);
    assertThat(limit.size()).isEqualTo(32);
  }

  @Test
  void itFallsToWhatTheServiceTakesAndTriesOneMoreAfter64Successes() {
    run(300, null);
    // The service has room for 12, and refuses each further call at once.
    while (calls.size() > 12) {
      end(calls.removeLast(), null);
    }
    int refusals = 0;
    for (; set.tryTake(); refusals++) {
      end(set.start(false), refused);
    }
    assertThat(List.of(limit.size(), refusals)).containsExactly(12, 3 + 2);

    run(63, null);
    assertThat(limit.size()).isEqualTo(12);
    run(1, null);
    assertThat(limit.size()).isEqualTo(13);
    end(calls.removeLast(), refused);
    assertThat(limit.size()).isEqualTo(12);
  }

  @Test
  void lateTimeOutsEachTakeAPermitAway() {
    limit.resize(8);
    fill();
    // Each of these has begun beside seven others.
    run(8, new IllegalStateException("teaches nothing"));
    for (int expected : List.of(7, 6, 5, 4)) {
      end(calls.remove(), timedOut);
      assertThat(limit.size()).isEqualTo(expected);
    }
  }

  @Test
  void aLargeLimitStaysForTwoRoundsAfterARefusal() {
    AdaptivePermits large = new AdaptivePermits(1, 200, e -> true, SystemClock.INSTANCE);
    large.resize(200);
    large.used.set(large.size() - 99);
    large.begin(1, false, null).end(refused);
    assertThat(large.size()).isEqualTo(100);
    large.used.set(large.size());
    for (int i = 0; i < 200; i++) {
      assertThat(large.size()).isEqualTo(100);
      large.begin(1, false, null).end(null);
    }
    assertThat(large.size()).isEqualTo(101);
  }

  @Test
  void eachAdaptiveLimiterOfAJobLearnsAndNoneRisesWhileHalfOfItIsUnused() {
    AdaptivePermits other = new AdaptivePermits(1, 9, e -> true, SystemClock.INSTANCE);
    PermitSet both = set.with(other);
    limit.resize(1);
    for (int i = 0; i < 99; i++) {
      assertThat(both.tryTake()).isTrue();
      both.start(false).end(null);
      both.release();
    }
    assertThat(List.of(limit.size(), other.size())).containsExactly(2, 2);
  }
}
