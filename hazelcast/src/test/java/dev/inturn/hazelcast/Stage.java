package dev.inturn.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** What a test shares with jobs on members in its own JVM. Jobs are copied, so it is static. */
final class Stage {
  static volatile Stage now;

  final Semaphore started = new Semaphore(0);
  final Semaphore interrupted = new Semaphore(0);
  final CountDownLatch gate = new CountDownLatch(1);
  final AtomicInteger count = new AtomicInteger();

  /** A job that reports its start, and then waits for the gate or reports an interrupt. */
  static int hold(int input) throws InterruptedException {
    Stage stage = now;
    stage.started.release();
    try {
      stage.gate.await();
      return input;
    } catch (InterruptedException e) {
      stage.interrupted.release();
      throw e;
    }
  }

  static <V> Future<V> inBackground(Callable<V> body) {
    FutureTask<V> task = new FutureTask<>(body);
    new Thread(task).start();
    return task;
  }

  static Throwable failureOf(Future<?> run) throws InterruptedException {
    Throwable failure = null;
    try {
      run.get();
    } catch (ExecutionException e) {
      failure = e.getCause();
    }
    assertThat(failure).as("the run's failure").isNotNull();
    return failure;
  }
}
