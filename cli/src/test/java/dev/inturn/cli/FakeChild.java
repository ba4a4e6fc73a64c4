package dev.inturn.cli;

import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;

/** A process that prints a text, and lasts until it is told to exit or is killed. */
public final class FakeChild implements Child {
  public final BlockingQueue<String> signals = new LinkedBlockingQueue<>();
  public final CountDownLatch awaited = new CountDownLatch(1);
  private final CompletableFuture<Exit> end = new CompletableFuture<>();
  private final String output;

  public FakeChild(String output) {
    this.output = output;
  }

  public FakeChild exit(int status) {
    end.complete(new Exit(status, 0));
    return this;
  }

  @Override
  public Exit await(OutputStream out, OutputStream err) throws IOException {
    out.write(Bytes.toArray(output));
    awaited.countDown();
    return end.join();
  }

  @Override
  public boolean terminate(String signal) {
    signals.add(signal);
    return !end.isDone();
  }

  @Override
  public void kill() {
    signals.add("KILL");
    end.complete(new Exit(0, 9));
  }

  @Override
  public void pause(boolean paused) {
    signals.add(paused ? "STOP" : "CONT");
  }
}
