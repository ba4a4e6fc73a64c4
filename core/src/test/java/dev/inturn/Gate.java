package dev.inturn;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;

/** A point in a job at which a test holds it. */
final class Gate {
  private final Semaphore arrived = new Semaphore(0);
  private final Semaphore interrupted = new Semaphore(0);
  private final CountDownLatch open = new CountDownLatch(1);

  void pass() throws InterruptedException {
    arrived.release();
    try {
      open.await();
    } catch (InterruptedException e) {
      interrupted.release();
      throw e;
    }
  }

  <V> V pass(V value) throws InterruptedException {
    pass();
    return value;
  }

  void open() {
    open.countDown();
  }

  void awaitArrivals(int count) throws InterruptedException {
    arrived.acquire(count);
  }

  void awaitInterrupts(int count) throws InterruptedException {
    interrupted.acquire(count);
  }

  int interrupts() {
    return interrupted.availablePermits();
  }
}
