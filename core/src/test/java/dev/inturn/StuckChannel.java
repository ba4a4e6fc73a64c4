package dev.inturn;

import java.io.IOException;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/**
 * A channel whose read an interrupt does not end, and whose closing then blocks the interrupter.
 */
final class StuckChannel extends AbstractInterruptibleChannel {
  final CountDownLatch reading = new CountDownLatch(1);
  final CountDownLatch closing = new CountDownLatch(1);
  private final CompletableFuture<Object> freed = new CompletableFuture<>();

  int read() throws IOException {
    begin();
    try {
      reading.countDown();
      // Parking would need the lock that the interrupter holds.
      while (!freed.isDone()) {
        Thread.yield();
      }
      return 0;
    } finally {
      end(true);
    }
  }

  void free() {
    freed.complete("freed");
  }

  @Override
  protected void implCloseChannel() {
    closing.countDown();
    freed.join();
  }
}
