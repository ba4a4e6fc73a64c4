package dev.inturn.engine.queue;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.engine.base.Threads;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

@Timeout(30)
class TurnSignalTest {
  private final TurnSignal signal = new TurnSignal(new Window<>(Window.Order.INPUT));

  @Test
  void onlyTheLastWorkerThatGoesIdleEndsALightSleep() {
    signal.workerIsBusy();
    signal.workerIsBusy();
    signal.prepareToSleep(5);
    signal.workerIsIdle();
    assertThat(signal.isAwaited()).isTrue();
    signal.workerIsIdle();
    assertThat(signal.isAwaited()).isFalse();
  }

  @Test
  void oneWorkerWaitsForALightSleeperEvenIfThatFallsAsleepAgainAtOnce() throws Exception {
    signal.prepareToSleep(5);
    Thread first = waitingWorker();
    while (LockSupport.getBlocker(first) != signal) {
      assertThat(first.isAlive()).isTrue();
      Thread.yield();
    }
    waitingWorker().join();
    signal.stopSleeping();
    signal.prepareToSleep(5);
    first.join();
  }

  @Test
  void noWorkerWaitsForAConsumerThatMayNotComeBack() throws Exception {
    signal.prepareToSleep(0);
    waitingWorker().join();
    assertThat(signal.isAwaited()).isTrue();
    signal.stopSleeping();
    signal.prepareForWake();
    waitingWorker().join();
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void aPlatformWorkerDoesNotWaitForAVirtualConsumer() throws Exception {
    Thread consumer = new Threads(null, false, "consumer").create(() -> signal.prepareToSleep(5));
    consumer.start();
    consumer.join();
    waitingWorker().join();
    assertThat(signal.isAwaited()).isTrue();
  }

  private Thread waitingWorker() {
    Thread worker = new Thread(signal::awaitEndOfLightSleep);
    worker.setDaemon(true);
    worker.start();
    return worker;
  }
}
