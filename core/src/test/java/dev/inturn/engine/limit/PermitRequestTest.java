package dev.inturn.engine.limit;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.FakeClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A job that needs two busy limiters, on one thread and a clock that the test moves. */
final class PermitRequestTest {
  private final FakeClock clock = new FakeClock();
  private final Permits first = new Permits(1, clock);
  private final Permits second = new Permits(1, clock);
  private final PermitSet both = PermitSet.NONE.with(second).with(first);
  private final PermitRequest request = new PermitRequest(false, () -> true);

  /** As a worker that has been called: returns the limiter that is lacking. */
  private Permits tryAgain() {
    request.readAnswers(limiter -> {});
    Permits lacking = request.take(both);
    request.giveBackUnused();
    assertThat(request.hasPermitsAside()).isFalse();
    return lacking;
  }

  /**
   * Other jobs take the second limiter before they give back the first, and the other way round.
   */
  private void passOverOnce() {
    assertThat(second.tryTake(1)).isTrue();
    first.giveBack(1);
    assertThat(request.hasPermitsAside()).isTrue();
    assertThat(tryAgain()).isSameAs(second);
  }

  private void starve(long millis) {
    assertThat(first.tryTake(1)).isTrue();
    assertThat(tryAgain()).isSameAs(first);
    passOverOnce();
    assertThat(first.tryTake(1)).as("it was given back").isTrue();
    second.giveBack(1);
    assertThat(tryAgain()).isSameAs(first);
    clock.moveTo(clock.nanoTime() + MILLISECONDS.toNanos(millis));
    passOverOnce();
    assertThat(first.available()).as("it is kept").isZero();
  }

  @Test
  void aPermitThatComesASecondTimeInVainIsKeptUntilTheOtherComes() {
    starve(5);
    second.giveBack(1);
    assertThat(tryAgain()).isNull();

    assertThat(request.isEmpty()).isTrue();
    assertThat(clock.nextAlarm()).isEqualTo(Long.MAX_VALUE);
    assertThat(first.available() + second.available()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "5, 5"})
  void itIsKeptForAsLongAsTheJobHasWaited(long waited, long kept) {
    clock.moveTo(SECONDS.toNanos(1));
    starve(waited);
    assertThat(clock.nextAlarm() - clock.nanoTime()).isEqualTo(MILLISECONDS.toNanos(kept));
    clock.moveTo(clock.nextAlarm());
    assertThat(first.available()).isOne();
  }

  @Test
  void aKeptPermitLetsNoJobStartDuringAPause() {
    starve(5);
    first.pause(1);
    second.giveBack(1);
    assertThat(tryAgain()).isSameAs(first);
    assertThat(second.available()).isOne();
  }

  @Test
  void aPermitThatWasSetAsideLetsNoJobStartAboveALoweredLimit() {
    first.resize(2);
    first.used.set(first.size());
    assertThat(tryAgain()).isSameAs(first);
    first.giveBack(1);
    first.resize(1);
    assertThat(tryAgain()).isSameAs(first);
  }

  @Test
  void aFreePermitIsGivenBackIfTheNextIsLacking() {
    assertThat(second.tryTake(1)).isTrue();
    assertThat(both.tryTake()).isFalse();
    assertThat(tryAgain()).isSameAs(second);
    assertThat(first.available()).isOne();
    assertThat(request.waitsFor(both, both)).isTrue();
    assertThat(request.isEmpty()).isFalse();

    request.clear();
    second.giveBack(1);
    assertThat(request.isEmpty() && both.tryTake()).isTrue();
  }

  @Test
  void aPermitThatWasSetAsideIsUsedBeforeAFreeOne() {
    assertThat(both.tryTake()).isTrue();
    assertThat(tryAgain()).isSameAs(first);
    first.resize(3);
    assertThat(tryAgain()).isSameAs(second);
    assertThat(first.available()).isEqualTo(2);
  }
}
