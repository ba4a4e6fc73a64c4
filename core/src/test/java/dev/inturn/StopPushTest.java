package dev.inturn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.Audit.Caller;
import dev.inturn.io.OutputGroup;
import dev.inturn.io.OutputJob;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A stop of sequencers and groups. */
final class StopPushTest {
  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final StopSignal signal = StopSignal.withGrace(ofSeconds(20));
  private final Jobs jobs = audit.watch(Jobs.atMost(1)).clock(clock).window(2).stopOn(signal);
  private final Gate gate = new Gate();
  private final Queue<Object> seen = new ConcurrentLinkedQueue<>();

  private static RunStoppedException stopOf(Action<Exception> call) {
    Throwable thrown = catchThrowable(call::run);
    assertThat(thrown).isInstanceOf(RunStoppedException.class);
    return (RunStoppedException) thrown;
  }

  @Test
  void aSequencerRefusesNewWorkAndHandsBackWhatItLeftOut() throws Exception {
    Task<Integer, RuntimeException> second = () -> 1;
    try (Sequencer<RuntimeException> sequencer = jobs.sequencer()) {
      sequencer.submit(() -> gate.pass(0), seen::add);
      CompletableFuture<Void> ofFirst = sequencer.barrier();
      sequencer.submit(second, seen::add);
      CompletableFuture<Void> ofSecond = sequencer.barrier();
      Caller<?> blocked =
          Audit.call(
              () -> {
                sequencer.submit(() -> 2, seen::add);
                return true;
              });
      blocked.awaitBlocked();
      gate.awaitArrivals(1);
      signal.stop();
      assertThat(blocked.failure()).isInstanceOf(RunStoppedException.class);
      stopOf(() -> sequencer.trySubmitSerialBy("key", () -> 3, seen::add));
      gate.open();
      ofFirst.join();
      assertThatThrownBy(ofSecond::join).hasCauseInstanceOf(RunStoppedException.class);
      RunStoppedException stop = stopOf(sequencer::join);
      assertThat(stop.delivered()).isOne();
      assertThat(stop.unstarted()).isEqualTo(List.of(second));
    }
    assertThat(seen).containsExactly(0);
  }

  @Test
  void aRunThatHasLeftNothingOutJoinsNormallyEvenAfterTheGrace() throws Exception {
    try (Sequencer<RuntimeException> sequencer = jobs.sequencer()) {
      sequencer.submit(() -> gate.pass(0), seen::add);
      gate.awaitArrivals(1);
      signal.stop();
      gate.open();
      sequencer.barrier().join();
      clock.advance(ofSeconds(20));
      sequencer.join();
    }
    assertThat(seen).containsExactly(0);
  }

  @Test
  void aHandlerThatIsRefusedEndsNoTaskButIsTheLastHandler() throws Exception {
    Gate handler = new Gate();
    try (Sequencer<RuntimeException> sequencer = jobs.sequencer()) {
      sequencer.submit(
          () -> 0,
          result -> {
            handler.pass();
            sequencer.submit(() -> 2, seen::add);
          });
      CompletableFuture<Void> handled = sequencer.barrier();
      sequencer.submit(() -> seen.add(gate.pass(1)), seen::add);
      gate.awaitArrivals(1);
      signal.stop();
      handler.open();
      gate.open();
      assertThatThrownBy(handled::join).hasCauseInstanceOf(RunStoppedException.class);
      assertThat(stopOf(sequencer::join).delivered()).isZero();
    }
    assertThat(seen).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noBarrierCompletesAfterATaskThatWasLeftOut(boolean keepGoing) throws Exception {
    try (Sequencer<RuntimeException> sequencer =
        (keepGoing ? jobs.keepGoing() : jobs).sequencer()) {
      sequencer.submit(() -> sequencer.trySubmit(gate.pass(() -> 1), seen::add), seen::add);
      CompletableFuture<Void> barrier = sequencer.barrier();
      gate.awaitArrivals(1);
      signal.stop();
      gate.open();
      assertThatThrownBy(barrier::join).hasCauseInstanceOf(RunStoppedException.class);
    }
    assertThat(seen).isEmpty();
  }

  @Test
  void aFailureWhileARefusedOwnerClosesIsAttachedToTheRefusal() throws Exception {
    IOException boom = new IOException("boom");
    RunStoppedException refusal;
    try (TaskGroup<IOException> group = jobs.group()) {
      group.fork(
          () -> {
            gate.pass();
            throw boom;
          });
      gate.awaitArrivals(1);
      signal.stop();
      refusal = stopOf(() -> group.fork(() -> 1));
      gate.open();
    }
    assertThat(refusal.getSuppressed()).containsExactly(boom);
  }

  @Test
  void aTaskWhoseForkIsRefusedCancelsNoOther() throws Exception {
    Gate forking = new Gate();
    Action<RuntimeException> third = () -> seen.add(2);
    try (TaskGroup<RuntimeException> group = audit.watch(Jobs.atMost(2)).stopOn(signal).group()) {
      Subtask<?> refused =
          group.fork(
              () -> {
                forking.pass();
                return group.fork(() -> 3);
              });
      Subtask<Integer> running = group.fork(() -> gate.pass(1));
      Subtask<?> leftOut = group.fork(third);
      gate.awaitArrivals(1);
      signal.stop();
      forking.open();
      Audit.until(() -> refused.state() == Subtask.State.FAILED);
      gate.open();
      assertThat(stopOf(group::join).unstarted()).isEqualTo(List.of(third));
      assertThat(running.get()).isOne();
      assertThat(leftOut.state()).isEqualTo(Subtask.State.CANCELLED);
    }
  }

  @Test
  void anOutputGroupWritesWhatItsStartedJobsPrint() throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    OutputJob<RuntimeException> second = (stdout, stderr) -> stdout.print("second");
    try (OutputGroup<RuntimeException> group = OutputGroup.builder(jobs).stdout(out).open()) {
      group.add((stdout, stderr) -> stdout.print(gate.pass("first")));
      group.add(second);
      gate.awaitArrivals(1);
      signal.stop();
      gate.open();
      assertThat(stopOf(group::join).unstarted()).isEqualTo(List.of(second));
    }
    assertThat(out.toString(UTF_8)).isEqualTo("first");
  }

  @Test
  void trySubmitSerialByKeepsToItsKeyAndNeverBlocks() throws Exception {
    try (Sequencer<RuntimeException> sequencer =
        audit.watch(Jobs.atMost(3)).window(3).sequencer()) {
      CountDownLatch other = new CountDownLatch(1);
      assertThat(sequencer.trySubmitSerialBy("a", () -> seen.add(gate.pass(0)), done -> {}))
          .isTrue();
      assertThat(sequencer.trySubmitSerialBy("a", () -> seen.add(1), done -> {})).isTrue();
      assertThat(
              sequencer.trySubmitSerialBy(
                  "b",
                  () -> {
                    other.countDown();
                    return 2;
                  },
                  done -> {}))
          .isTrue();
      assertThat(sequencer.trySubmitSerialBy("c", () -> seen.add(3), done -> {})).isFalse();
      other.await();
      gate.open();
      sequencer.join();
    }
    assertThat(seen).containsExactly(0, 1);
  }
}
