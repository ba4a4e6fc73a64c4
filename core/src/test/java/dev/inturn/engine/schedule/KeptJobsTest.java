package dev.inturn.engine.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.FakeClock;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.queue.Entry;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * The scheduler's way with jobs that differ: those that a journal has kept, and those with permits.
 */
final class KeptJobsTest {
  private final BareScheduler run =
      new BareScheduler(new Scheduler.Terms(1, PermitSet.NONE, true, 0, false, true));

  private Entry<Integer> append(boolean kept, Object key) {
    Entry<Integer> job = new Entry<>(0, false, Entry.keysOf(key), Context.EMPTY);
    job.kept = kept;
    run.scheduler.append(job);
    return job;
  }

  @Test
  void aKeptJobIsFinishedWhileEverySlotIsInUseButPassesNoJobThatIsUnclaimed() {
    run.add(null);
    run.arrive();
    append(true, null);
    append(false, null);
    append(true, null);
    run.scheduler.inputsAdded();
    assertThat(run.kept).containsExactly(1L);
    assertThat(run.claimed).isOne();
  }

  @Test
  void aKeptJobWaitsForItsKeyAndPassesItOn() {
    run.add("key");
    Entry<Integer> first = run.arrive();
    append(true, "key");
    append(true, "key");
    run.add("key");
    assertThat(run.claim()).isNull();
    assertThat(run.kept).isEmpty();

    run.scheduler.passKeysOn(first);
    assertThat(run.claim().index()).isEqualTo(3);
    assertThat(run.kept).containsExactly(1L, 2L);
  }

  @Test
  void aRunThatHasEndedFinishesNoKeptJob() {
    run.add("key");
    Entry<Integer> first = run.arrive();
    append(true, "key");
    run.scheduler.inputsAdded();
    run.scheduler.passKeysOn(first);
    run.scheduler.clear();
    run.slots.offer();
    assertThat(run.kept).isEmpty();
  }

  @Test
  void aNewJobStandsBehindAnOlderOneWithTheSameLimiters() {
    PermitSet host = PermitSet.NONE.with(new Permits(1, new FakeClock()));
    assertThat(host.tryTake()).isTrue();
    List<Entry<Integer>> jobs = List.of(append(false, null), append(false, null));
    jobs.forEach(job -> job.permits = host);
    assertThat(run.claim()).isNull();
    assertThat(jobs.get(1).line).isNull();
    for (Entry<Integer> job : jobs) {
      host.release();
      assertThat(run.claim()).isSameAs(job);
    }
  }
}
