package dev.inturn.engine.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.FakeClock;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.limit.RatePermits;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The scheduler on one thread, for what the model cannot see or reaches too seldom. */
final class SchedulerTest {
  private final FakeClock clock = new FakeClock();
  private final Permits shared = new Permits(1, clock);
  private final PermitSet limited = PermitSet.NONE.with(shared);
  private final BareScheduler plain = new BareScheduler(9, PermitSet.NONE);

  private static Entry<Integer> add(BareScheduler run, Permits own) {
    run.add(null);
    Entry<Integer> job = run.arrive();
    run.slots.giveBack(Slots.SLOT);
    job.permits = own == null ? null : run.scheduler.permitsOf(job).with(own);
    return job;
  }

  private static void addPlain(BareScheduler run, int count) {
    for (int i = 0; i < count; i++) {
      run.window.add(0);
    }
  }

  @ParameterizedTest
  @CsvSource({"1024, false, 1", "1025, false, 2", "9000, false, 3", "9000, true, 1"})
  void aLongBacklogGetsTwoMoreWorkersAtATime(int inputs, boolean oneWorker, int calls) {
    BareScheduler run = new BareScheduler(99, PermitSet.NONE, 0, oneWorker);
    run.add(null);
    addPlain(run, inputs - 2);
    run.slots.offer();
    assertThat(run.calls).hasValue(calls);
  }

  @Test
  void atMost64WorkersAreOnTheirWay() {
    BareScheduler run = new BareScheduler(999, PermitSet.NONE);
    addPlain(run, 99_000);
    for (int i = 0; i < 99; i++) {
      run.slots.offer();
    }
    assertThat(run.calls).hasValue(64);
  }

  @Test
  void theWorkerThatWasIdleLastIsCalledAndAtMost1024Stay() {
    List<Integer> woken = new ArrayList<>();
    List<WorkerPool.Idle> workers =
        IntStream.range(0, 1025).<WorkerPool.Idle>mapToObj(i -> () -> woken.add(i)).toList();
    assertThat(plain.scheduler.pool.becomeIdle(workers.get(0), 0, false)).isFalse();
    assertThat(workers)
        .filteredOn(worker -> plain.scheduler.pool.becomeIdle(worker, 0, true))
        .hasSize(1024);
    assertThat(plain.scheduler.pool.retire(workers.get(1023))).isTrue();
    plain.add(null);

    assertThat(woken).containsExactly(1022);
    assertThat(plain.scheduler.pool.retire(workers.get(1022))).isFalse();
    assertThat(plain.calls).hasValue(0);
  }

  @Test
  void aWorkerThatCannotBeStartedLeavesItsSlotFree() {
    plain.canStart = false;
    plain.add(null);
    assertThat(plain.slots.canCall()).isTrue();
  }

  @Test
  void aJobThatLacksItsPermitIsNotOvertakenAndNoWorkerIsCalledMeanwhile() {
    BareScheduler run = new BareScheduler(9, limited);
    assertThat(limited.tryTake()).isTrue();
    run.add(null);
    assertThat(run.arrive()).isNull();
    run.add(null);
    assertThat(run.calls).hasValue(1);

    shared.resize(9);
    assertThat(run.calls).hasValue(2);
    assertThat(run.scheduler.peekDirect(new Window.Claim())).isFalse();
    assertThat(run.arrive().index()).isZero();
    assertThat(run.scheduler.peekDirect(new Window.Claim())).isTrue();
  }

  @Test
  void aWorkerThatLosesADirectClaimGivesItsPermitBack() {
    shared.resize(2);
    BareScheduler run = new BareScheduler(9, limited);
    run.add(null);
    Window.Claim first = new Window.Claim();
    Window.Claim second = new Window.Claim();
    assertThat(run.scheduler.peekDirect(first) && run.scheduler.peekDirect(second)).isTrue();

    assertThat(run.scheduler.claimDirect(first)).isTrue();
    assertThat(shared.available()).isZero();
    assertThat(run.scheduler.claimDirect(second)).isFalse();
    assertThat(shared.available()).isOne();
  }

  /** Returns a run of one slot that stands in the limiter's queue. */
  private BareScheduler queuedRun() {
    BareScheduler run = new BareScheduler(1, limited);
    assertThat(limited.tryTake()).isTrue();
    run.add(null);
    assertThat(run.arrive()).isNull();
    return run;
  }

  @Test
  void aRunWithNoFreeSlotLetsThePermitPassAndAsksAgainLater() {
    BareScheduler run = queuedRun();
    assertThat(run.slots.tryTake()).isTrue();
    limited.release();
    assertThat(shared.available()).isOne();

    run.slots.giveBack(Slots.SLOT);
    assertThat(run.arrive().index()).isZero();
  }

  @Test
  void aRunThatHasEndedGetsNoPermit() {
    BareScheduler run = queuedRun();
    run.lastWanted = -1;
    limited.release();
    assertThat(shared.available()).isOne();
    assertThat(run.calls).hasValue(1);
  }

  @Test
  void aRunThatWantsOnlyItsFirstJobStillGetsThePermit() {
    BareScheduler run = queuedRun();
    run.lastWanted = 0;
    limited.release();
    assertThat(shared.available()).isZero();
    assertThat(run.arrive().index()).isZero();
  }

  @Test
  void clearingGivesBackAPermitThatWasSetAside() {
    BareScheduler run = queuedRun();
    limited.release();
    run.scheduler.clear();
    assertThat(shared.available()).isOne();
    assertThat(run.claim()).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPermitThatAWorkerOnItsWayDoesNotUseIsGivenBack(boolean comesAfterTheClaim) {
    BareScheduler run = new BareScheduler(1, PermitSet.NONE);
    Entry<Integer> older = add(run, null);
    Entry<Integer> younger = add(run, shared);
    assertThat(limited.tryTake()).isTrue();
    run.scheduler.resume(younger);
    assertThat(run.arrive()).isNull();
    run.scheduler.resume(older);
    Entry<Integer> claimed = comesAfterTheClaim ? run.claim() : null;
    limited.release();
    assertThat(shared.available()).isZero();

    assertThat(comesAfterTheClaim ? claimed : run.claim()).isSameAs(older);
    run.slots.giveBack(Slots.ON_ITS_WAY);
    assertThat(shared.available()).isOne();
    run.slots.giveBack(Slots.SLOT);
    assertThat(run.arrive()).isSameAs(younger);
  }

  /** Returns jobs that all wait in the line of the shared limiter. */
  private List<Entry<Integer>> line(int count) {
    assertThat(limited.tryTake()).isTrue();
    List<Entry<Integer>> jobs = Stream.generate(() -> add(plain, shared)).limit(count).toList();
    jobs.forEach(plain.scheduler::resume);
    assertThat(plain.arrive()).isNull();
    return jobs;
  }

  @Test
  void jobsThatLackALimiterOfTheirOwnHoldUpNoOtherAndStartInOrder() {
    List<Entry<Integer>> jobs = line(3);
    plain.add(null);
    assertThat(plain.arrive().index()).isEqualTo(3);

    shared.resize(3);
    assertThat(plain.arrive()).isSameAs(jobs.get(0));
    assertThat(plain.arrive()).isSameAs(jobs.get(1));
    assertThat(plain.arrive()).isNull();
    limited.release();
    assertThat(plain.arrive()).isSameAs(jobs.get(2));
    plain.add(null);
    assertThat(plain.scheduler.peekDirect(new Window.Claim())).isTrue();
  }

  @Test
  void jobsThatAreWithdrawnLeaveTheirLineToTheNext() {
    List<Entry<Integer>> jobs = line(4);
    plain.scheduler.withdraw(jobs.get(1));
    limited.release();
    assertThat(plain.scheduler.hasWork()).isTrue();
    plain.scheduler.withdraw(jobs.get(0));
    assertThat(plain.arrive()).isSameAs(jobs.get(2));
    assertThat(plain.arrive()).isNull();

    plain.scheduler.withdraw(jobs.get(3));
    assertThat(plain.scheduler.hasWork()).isFalse();
    int calls = plain.calls.get();
    limited.release();
    assertThat(plain.calls).as("it has left the queue").hasValue(calls);
  }

  @Test
  void clearingLetsGoOfWaitingJobsAndKeys() {
    line(2);
    plain.add("key");
    assertThat(plain.arrive()).isNotNull();
    plain.scheduler.clear();
    plain.add("key");
    assertThat(plain.arrive().index()).isEqualTo(3);
    plain.add(null);
    assertThat(plain.scheduler.peekDirect(new Window.Claim())).isTrue();
  }

  @Test
  void aRunKnowsWhenNoJobIsLeftToStart() {
    Window<Integer> window = new Window<>(Window.Order.INPUT);
    Scheduler<Integer> scheduler =
        new Scheduler<>(window, new Scheduler.Terms(1, limited, false, 0, false, false), plain);
    List<Boolean> answers = new ArrayList<>();
    assertThat(limited.tryTake()).isTrue();
    window.add(0);
    answers.add(scheduler.hasStartedAll());
    scheduler.claim(new Window.Claim());
    answers.add(scheduler.hasStartedAll());
    limited.release();
    scheduler.claim(new Window.Claim());
    answers.add(scheduler.hasStartedAll());

    assertThat(answers).containsExactly(false, false, true);
    assertThat(plain.scheduler.hasStartedAll()).as("where attempts are repeated").isFalse();
  }

  /**
   * A batch that is due, and that has no input when it is cut, as if it had just got a busy key.
   */
  @Test
  void thePermitForABatchThatCannotBeCutAfterAllIsGivenBack() {
    BareScheduler run = new BareScheduler(1, limited);
    AtomicBoolean ready = new AtomicBoolean(true);
    run.scheduler.batchIsDue(
        new DueBatch(limited, (keyIsInUse, cut) -> ready.getAndSet(ready.get() && !cut) && !cut));
    assertThat(run.arrive()).isNull();
    assertThat(shared.available()).isOne();
  }

  @Test
  void aWorkerThatPassesOnSeveralKeysCallsAnotherForTheSecondJob() {
    plain.scheduler.append(new Entry<>(0, false, List.of("a", "b"), Context.EMPTY));
    plain.add("a");
    plain.add("b");
    Entry<Integer> batch = plain.arrive();
    assertThat(plain.arrive()).isNull();
    int calls = plain.calls.get();

    plain.scheduler.passKeysOn(batch);
    assertThat(plain.claim().index()).isOne();
    assertThat(plain.calls).hasValue(calls + 1);
  }

  @Test
  void aLentSlotIsOnlyForJobsBeforeItsLender() {
    BareScheduler run = new BareScheduler(1, PermitSet.NONE);
    Entry<Integer> older = add(run, null);
    Entry<Integer> lender = add(run, null);
    assertThat(run.slots.tryTake()).isTrue();
    run.slots.lend(lender.index());
    run.scheduler.resume(lender.copy());
    int calls = run.calls.get();
    assertThat(calls).isEqualTo(2);

    run.scheduler.resume(older);
    assertThat(run.calls).hasValue(calls + 1);
    assertThat(run.claim()).isSameAs(older);
    assertThat(run.claim()).isNull();
    assertThat(run.slots.tryTake()).isFalse();
    assertThat(run.slots.tryTakeBack(lender.index(), false)).isFalse();
  }

  @Test
  void aWorkerThatPassesOnTheKeyOfADueBatchAndTakesAnOlderJobCallsAnother() {
    plain.scheduler.append(new Entry<>(0, false, List.of("a", "b"), Context.EMPTY));
    plain.add("a");
    Entry<Integer> first = plain.arrive();
    assertThat(plain.arrive()).isNull();
    plain.scheduler.batchIsDue(
        new DueBatch(PermitSet.NONE, (keyIsInUse, cut) -> !keyIsInUse.test("b")));
    int calls = plain.calls.get();
    assertThat(calls).isEqualTo(2);

    plain.scheduler.passKeysOn(first);
    assertThat(plain.claim().index()).isOne();
    assertThat(plain.calls).hasValue(calls + 1);
  }

  @Test
  void aDueBatchIsReadyInARunThatHasSeenNoKey() {
    plain.scheduler.batchIsDue(
        new DueBatch(PermitSet.NONE, (keyIsInUse, cut) -> !keyIsInUse.test("key")));
    assertThat(plain.calls).hasValue(1);
  }

  @Test
  void whileTheWeightBudgetIsSpentOnlyTheJobWhoseTurnIsNextStarts() {
    BareScheduler run = new BareScheduler(9, PermitSet.NONE, 1, false);
    run.add(null);
    run.add(null);
    run.scheduler.weight.add(1);
    run.window.finish(run.arrive());
    assertThat(run.calls).hasValue(1);

    run.scheduler.endTurn();
    assertThat(run.calls).hasValue(2);
  }

  @Test
  void theEndOfATurnLetsAJobStartThatTheWindowHasHeldBack() {
    plain.window.holdBackBeyond(1);
    plain.add(null);
    plain.add(null);
    plain.window.finish(plain.arrive());
    assertThat(plain.calls).hasValue(1);

    plain.scheduler.endTurn();
    assertThat(plain.calls).hasValue(2);
  }

  @Test
  void aDueBatchIsCutOnlyWithItsPermit() {
    BareScheduler run = new BareScheduler(1, limited);
    assertThat(limited.tryTake()).isTrue();
    run.scheduler.batchIsDue(
        new DueBatch(
            limited,
            (keyIsInUse, cut) -> {
              boolean open = run.window.added() == 0;
              addPlain(run, open && cut ? 1 : 0);
              return open;
            }));
    assertThat(run.arrive()).isNull();
    assertThat(run.window.added()).isZero();
    BareScheduler behind = new BareScheduler(1, limited);
    behind.add(null);
    assertThat(behind.arrive()).isNull();

    limited.release();
    assertThat(run.arrive().index()).isZero();
    assertThat(shared.available()).isZero();
  }

  @Test
  void noWorkerClaimsDirectlyWhileAnotherTakesPermitsUnderTheLock() {
    PermitSet two = PermitSet.NONE.with(new Permits(2, clock));
    BareScheduler run = new BareScheduler(2, two);
    List<Boolean> claimsDirectly = new ArrayList<>();
    run.scheduler.batchIsDue(
        new DueBatch(
            two,
            (keyIsInUse, cut) -> {
              if (cut) {
                addPlain(run, 1);
                claimsDirectly.add(run.scheduler.peekDirect(new Window.Claim()));
              }
              return true;
            }));
    assertThat(run.arrive().index()).isZero();
    assertThat(claimsDirectly).containsExactly(false);
  }

  @Test
  void aStopBeforeAnyStartTakesTheRunOutOfTheLimitersQueue() {
    BareScheduler run = new BareScheduler(9, limited);
    assertThat(limited.tryTake()).isTrue();
    run.add(null);
    assertThat(run.arrive()).isNull();
    run.lastWanted = -1;
    run.scheduler.jobsCutOff();
    run.lastWanted = 0;
    limited.release();
    assertThat(run.calls).as("no permit came for it").hasValue(1);
  }

  @Test
  void aJobThatBacksOffLeavesRoomForOneMore() {
    plain.scheduler.jobsLessSlots.incrementAndGet();
    assertThat(plain.scheduler.roomWithoutWaiting()).isEqualTo(10);
  }

  @Test
  void aLineIsNotStrandedByAJobThatTakesItsPermitBeforeTheAlarmRings() {
    Permits rate = new RatePermits(1, 10, clock);
    PermitSet one = PermitSet.NONE.with(rate);
    Entry<Integer> older = add(plain, rate);
    Entry<Integer> inLine = add(plain, rate);
    clock.schedule(
        10,
        () -> {
          plain.scheduler.resume(older);
          assertThat(plain.arrive()).isSameAs(older);
          one.start(true);
        });
    assertThat(one.tryTake()).isTrue();
    one.start(false);
    plain.scheduler.resume(inLine);
    assertThat(plain.arrive()).isNull();
    clock.moveTo(10);
    clock.moveTo(20);
    assertThat(plain.arrive()).isSameAs(inLine);
  }

  @Test
  void theJobThatAWithdrawnCopyHasHeldUpStarts() {
    BareScheduler run = new BareScheduler(9, PermitSet.NONE, 1, false);
    Entry<Integer> delivered = add(run, null);
    run.window.finish(delivered);
    run.scheduler.endTurn();
    run.scheduler.weight.add(1);
    run.scheduler.resume(delivered);
    run.add(null);
    assertThat(run.calls).hasValue(1);

    run.scheduler.withdraw(delivered);
    assertThat(run.calls).hasValue(2);
  }

  @Test
  void aJobWithTwoLimitersOfItsOwnIsNotStarvedByTheLaterJobsOfEach() {
    List<Permits> hosts = List.of(shared, new Permits(1, clock));
    List<Entry<Integer>> jobs =
        IntStream.range(0, 40).mapToObj(i -> add(plain, hosts.get(i % 2))).toList();
    Entry<Integer> both = jobs.get(0);
    both.permits = limited.with(hosts.get(1));
    assertThat(both.permits.tryTake()).isTrue();
    jobs.forEach(plain.scheduler::resume);
    List<Entry<Integer>> started = new ArrayList<>();
    for (int turn = 0; turn < 20 && !started.contains(both); turn++) {
      // The hosts are never free together, unless a permit is kept.
      jobs.get(2 + turn % 2).permits.release();
      while (plain.slots.isWorkerOnItsWay()) {
        Entry<Integer> job = plain.arrive();
        started.add(job);
        plain.slots.giveBack(job == null ? 0 : Slots.SLOT);
      }
    }
    assertThat(started).contains(both);
    assertThat(clock.nextAlarm()).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void aKeyPassesToTheNextJobThatHasIt() {
    Entry<Integer> keyless = add(plain, null);
    plain.scheduler.passKeysOn(keyless);
    plain.add("key");
    plain.add("key");
    Entry<Integer> first = plain.arrive();
    assertThat(plain.arrive()).isNull();

    plain.scheduler.passKeysOn(first);
    assertThat(plain.claim().index()).isEqualTo(2);
  }

  @Test
  void aJobThatComesBackInVainKeepsItsPlaceAtTheFrontOfItsLine() {
    List<Entry<Integer>> jobs = line(3);
    limited.release();
    shared.pause(1);
    assertThat(plain.arrive()).isNull();
    clock.moveTo(1);
    assertThat(plain.arrive()).isSameAs(jobs.get(0));
  }

  @Test
  void aJobThatLeavesOneLineForAnotherLetsTheNextComeBack() {
    Permits paused = new Permits(1, clock);
    assertThat(limited.tryTake()).isTrue();
    List<Entry<Integer>> jobs = List.of(add(plain, shared), add(plain, shared));
    jobs.get(0).permits = limited.with(paused);
    jobs.forEach(plain.scheduler::resume);
    assertThat(plain.arrive()).isNull();
    paused.pause(1);
    limited.release();
    assertThat(plain.arrive()).isSameAs(jobs.get(1));
  }

  @Test
  void aWorkerThatGoesIdleFreesItsSlotForTheNextCall() {
    BareScheduler run = new BareScheduler(1, PermitSet.NONE);
    run.add(null);
    AtomicInteger wakeUps = new AtomicInteger();
    run.scheduler.pool.becomeIdle(wakeUps::incrementAndGet, Slots.CALLED, true);
    assertThat(wakeUps).hasValue(1);
  }

  @Test
  void workersClaimDirectlyAgainOnceNoJobWaits() {
    Entry<Integer> copy = add(plain, null);
    plain.scheduler.resume(copy);
    plain.scheduler.withdraw(copy);
    assertThat(plain.arrive()).isNull();
    plain.add(null);
    assertThat(plain.scheduler.peekDirect(new Window.Claim())).isTrue();
  }

  private interface Readiness {
    boolean isReady(Predicate<Object> keyIsInUse, boolean cut);
  }

  private record DueBatch(PermitSet permits, Readiness readiness) implements Scheduler.OpenBatch {
    @Override
    public boolean isDue() {
      return true;
    }

    @Override
    public PermitSet permitsIfReady(Predicate<Object> keyIsInUse) {
      return readiness.isReady(keyIsInUse, false) ? permits : null;
    }

    @Override
    public boolean tryCut(Predicate<Object> keyIsInUse, PermitSet needed, long index) {
      return readiness.isReady(keyIsInUse, true);
    }
  }
}
