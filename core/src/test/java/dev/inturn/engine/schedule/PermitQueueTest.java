package dev.inturn.engine.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.FakeClock;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs with limiters of their own, on one thread. The test holds the permits that they lack. */
final class PermitQueueTest {
  private final FakeClock clock = new FakeClock();
  private final Permits first = new Permits(1, clock);
  private final Permits second = new Permits(1, clock);
  private final PermitSet ofFirst = PermitSet.NONE.with(first);
  private final PermitSet ofSecond = PermitSet.NONE.with(second);
  private final PermitSet both = ofFirst.with(second);
  private final Window<Integer> window = new Window<>(Window.Order.INPUT);
  private boolean workerComes = true;
  private final PermitQueue<Integer> queue = new PermitQueue<>(PermitSet.NONE, () -> workerComes);

  private Entry<Integer> add(PermitSet permits) {
    Entry<Integer> job = new Entry<>(0, false, List.of(), Context.EMPTY);
    job.permits = permits;
    window.addEntry(job);
    queue.add(job);
    return job;
  }

  /** As a worker does. Returns the job that starts, or null. */
  private Entry<Integer> next() {
    for (queue.readAnswers(); queue.oldest() != null; queue.readAnswers()) {
      Entry<Integer> job = queue.oldest();
      if (queue.take(job)) {
        return job;
      }
    }
    return null;
  }

  /** Gives back the one permit that the waiting job lacks, while the other is taken. */
  private void swap(PermitSet freed, PermitSet taken) {
    assertThat(taken.tryTake()).isTrue();
    freed.release();
    assertThat(next()).isNull();
    queue.giveBackUnused();
  }

  /** Returns a job that has come back twice in vain, and now waits for the first limiter. */
  private Entry<Integer> starving() {
    assertThat(ofFirst.tryTake()).isTrue();
    Entry<Integer> job = add(both);
    assertThat(next()).isNull();
    swap(ofFirst, ofSecond);
    assertThat(job.line).isSameAs(second);
    swap(ofSecond, ofFirst);
    assertThat(job.line).isNull();
    assertThat(queue.hasPermitsAside()).isFalse();
    return job;
  }

  @Test
  void aStarvingJobKeepsAPermitOnceThatHasComeTwiceInVain() {
    Entry<Integer> job = starving();
    swap(ofFirst, ofSecond);
    swap(ofSecond, ofFirst);
    swap(ofFirst, ofSecond);
    assertThat(first.available()).isZero();
    add(ofFirst);
    assertThat(next()).isNull();
    ofSecond.release();
    assertThat(next()).isSameAs(job);

    // Its next attempt waits in a line like any other job.
    queue.add(job);
    assertThat(next()).isNull();
    assertThat(job.line).isSameAs(first);
  }

  @Test
  void aStarvingJobThatLacksAPermitGivesTheOthersBackAtOnce() {
    starving();
    assertThat(ofSecond.tryTake()).isTrue();
    ofFirst.release();
    assertThat(next()).isNull();
    assertThat(first.available()).isOne();
  }

  @Test
  void thePermitOfAStarvingJobThatGetsNoSlotIsGivenBack() {
    starving();
    ofFirst.release();
    queue.giveBackUnused();
    assertThat(first.available()).isOne();
    assertThat(queue.hasPermitsAside()).isFalse();
    assertThat(next()).isNotNull();
  }

  @Test
  void aPermitThatIsSetAsideForAStarvingJobIsKnownBeforeAndAfterItComesBack() {
    starving();
    queue.leaveQueues();
    ofFirst.release();
    assertThat(queue.hasPermitsAside()).isTrue();
    queue.readAnswers();
    assertThat(queue.hasPermitsAside()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"withdrawn", "run ended", "no worker"})
  void noPermitIsSetAsideForAStarvingJobThatWillNotTakeIt(String reason) {
    Entry<Integer> job = starving();
    queue.leaveQueues();
    switch (reason) {
      case "withdrawn" -> queue.remove(job);
      case "run ended" -> queue.clear();
      default -> workerComes = false;
    }
    assertThat(queue.isEmpty()).isEqualTo(workerComes);
    ofFirst.release();
    assertThat(first.available()).isOne();
  }

  @Test
  void aJobWithOneLimiterStaysInItsLineHoweverOftenItComesBack() {
    assertThat(ofFirst.tryTake()).isTrue();
    Entry<Integer> job = add(ofFirst);
    for (int time = 1; time < 5; time++) {
      assertThat(next()).isNull();
      assertThat(job.line).isSameAs(first);
      first.resize(2);
      first.resize(1);
    }
  }

  @Test
  void onlyTheOldestOfTheJobsWithTheSameLimitersIsTried() {
    assertThat(ofFirst.tryTake()).isTrue();
    Entry<Integer> older = add(ofFirst);
    add(ofFirst);
    assertThat(queue.take(older)).isFalse();
    assertThat(queue.oldest()).isNull();
  }

  @Test
  void thePlaceOfALineThatHasEmptiedIsGivenUp() {
    assertThat(ofFirst.tryTake()).isTrue();
    Entry<Integer> job = add(ofFirst);
    assertThat(next()).isNull();
    queue.remove(job);
    ofFirst.release();
    queue.readAnswers();
    assertThat(first.available()).isOne();
    assertThat(queue.isEmpty()).isTrue();
  }

  @Test
  void aRunWithOnlyLinesLeftLeavesTheQueueOfItsOwnLimiter() {
    PermitQueue<Integer> limited = new PermitQueue<>(ofSecond, () -> true);
    assertThat(both.tryTake()).isTrue();
    assertThat(limited.take(add(both))).isFalse();
    Entry<Integer> cutOff = add(ofSecond);
    assertThat(limited.take(cutOff)).isFalse();
    assertThat(limited.isQueued(cutOff)).isTrue();
    limited.leaveQueues();
    assertThat(limited.isQueued(cutOff)).isFalse();
  }

  @Test
  void anOpenBatchKeepsThePermitThatComesForIt() {
    assertThat(ofFirst.tryTake()).isTrue();
    assertThat(queue.takeForBatch(ofFirst)).isFalse();
    ofFirst.release();
    queue.readAnswers();
    assertThat(first.available()).isZero();
    assertThat(queue.takeForBatch(ofFirst)).isTrue();
  }
}
