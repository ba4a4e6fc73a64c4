package dev.inturn.engine.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Audit;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

final class SlotsTest {
  private static final long ANY = Long.MAX_VALUE;

  private final AtomicInteger offers = new AtomicInteger();
  private final Slots slots = new Slots(2, offers::incrementAndGet);

  private void fill() {
    assertThat(List.of(slots.tryTake(), slots.tryTake(), slots.tryTake()))
        .containsExactly(true, true, false);
  }

  @Test
  void aWorkerIsCalledOnlyForAFreeSlotAndWhileNoneIsOnItsWay() {
    assertThat(slots.tryCall(1)).isTrue();
    assertThat(slots.canCall() || slots.tryCall(1)).isFalse();
    slots.giveBack(Slots.ON_ITS_WAY);
    assertThat(slots.canCall() && slots.tryTake()).isTrue();
    assertThat(slots.canCall() || slots.tryCall(1)).isFalse();
  }

  @Test
  void aLentSlotServesJobsBeforeTheLatestLender() {
    fill();
    assertThat(List.of(slots.lastStartable(false), slots.lastStartable(true)))
        .containsExactly(ANY, -1L);
    // A job and its copy lend with the same index.
    slots.lend(7);
    slots.lend(7);
    assertThat(slots.tryTakeBack(7, false)).isTrue();
    slots.lend(5);
    assertThat(slots.lastStartable(true)).isEqualTo(6);
    assertThat(slots.tryTakeBack(7, false)).isTrue();
    assertThat(slots.lastStartable(true)).isEqualTo(4);

    assertThat(slots.tryTake()).isTrue();
    assertThat(List.of(slots.lastStartable(false), slots.lastStartable(true)))
        .containsExactly(4L, -1L);
    assertThat(slots.tryTakeBack(5, false)).isFalse();
    assertThat(slots.tryTakeBack(5, true)).isTrue();
    assertThat(slots.lastStartable(false)).isEqualTo(-1);
  }

  @Test
  void aLenderThatWantsItsSlotBackComesBeforeOtherBorrowers() throws Exception {
    fill();
    slots.lend(5);
    assertThat(slots.tryTake()).isTrue();
    FutureTask<Boolean> lender =
        new FutureTask<>(
            () -> {
              slots.awaitReturn(() -> slots.tryTakeBack(5, false));
              return true;
            });
    Thread thread = new Thread(lender);
    thread.start();
    Audit.until(() -> thread.getState() == Thread.State.WAITING);
    assertThat(slots.lastStartable(false)).isEqualTo(-1);

    slots.giveBack(Slots.SLOT);
    assertThat(lender.get()).isTrue();
    assertThat(offers).as("the slot, and the end of the wait").hasValue(2);
  }
}
