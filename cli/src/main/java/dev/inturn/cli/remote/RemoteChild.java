package dev.inturn.cli.remote;

import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.BrokenPipe;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.process.InputFeeder;
import dev.inturn.cli.process.Shortage;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.process.StandardInput;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A job on another host. Each side may have only {@link #WINDOW} bytes of a job's data under way,
 * so a job that waits holds up no other job on the connection.
 */
final class RemoteChild implements Child {
  /** The kind of frame that says that the connection has ended. It is never sent. */
  static final char LOST = '!';

  private static final int WINDOW = 512 << 10;
  private static final int CHUNK = 64 << 10;
  private static final int POLL_MILLIS = 100;
  private static final int POLLS_AFTER_KILL = 100;

  private final Connection connection;
  private final int id;
  private final @Nullable StandardInput input;
  private final BlockingQueue<Frame> inbox = new LinkedBlockingQueue<>();
  private final Semaphore credit = new Semaphore(WINDOW);
  private volatile boolean reading = true;
  private volatile boolean ended;
  private volatile boolean killed;
  private volatile boolean begun;
  private volatile boolean signalled;

  RemoteChild(Connection connection, int id, @Nullable StandardInput input) {
    this.connection = connection;
    this.id = id;
    this.input = input;
  }

  /** Takes a frame, without blocking. */
  void receive(Frame frame) {
    switch (frame.kind()) {
      case 'a' -> credit.release(Math.max(0, OptionValue.digits(frame.text())));
      case 's' -> begun = true;
      case 'o', 'e' -> inbox.add(frame);
      default -> {
        reading = false;
        credit.release(WINDOW);
        if (frame.kind() != 'c') {
          ended = true;
          inbox.add(frame);
        }
      }
    }
  }

  @Override
  public Exit await(OutputStream out, OutputStream err) throws IOException {
    InputFeeder feeder =
        input == null
            ? null
            : new InputFeeder(
                input, new Sink(), () -> connection.send(Frame.of('C', id, "")), this::kill);
    try {
      Exit exit = copy(out, err);
      if (feeder != null) {
        feeder.await(() -> killed);
      }
      return exit;
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } finally {
      if (!ended) {
        kill();
        receive(Frame.of(LOST, id, ""));
      }
      connection.forget(id);
    }
  }

  private Exit copy(OutputStream out, OutputStream err) throws IOException, InterruptedException {
    int unacknowledged = 0;
    for (int pollsAfterKill = 0; pollsAfterKill < POLLS_AFTER_KILL; ) {
      Frame frame = inbox.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
      if (frame == null) {
        pollsAfterKill += killed ? 1 : 0;
      } else if (frame.kind() == 'o' || frame.kind() == 'e') {
        (frame.kind() == 'o' ? out : err).write(frame.bytes());
        unacknowledged += frame.bytes().length;
        if (unacknowledged >= CHUNK) {
          connection.send(Frame.of('A', id, Integer.toString(unacknowledged)));
          unacknowledged = 0;
        }
      } else if (frame.kind() == 'x') {
        return Exit.ofWaitStatus(OptionValue.digits(frame.text()));
      } else {
        throw frame.kind() == LOST ? new HostLost(frame.text()) : new Shortage(frame.text());
      }
    }
    return new Exit(0, Signals.number("KILL"));
  }

  @Override
  public boolean terminate(String signal) {
    boolean running = !ended;
    signalled = true;
    connection.send(Frame.of('K', id, signal));
    return running;
  }

  boolean isBeingEnded() {
    return signalled && !ended;
  }

  @Override
  public boolean hasBegun() {
    return begun;
  }

  @Override
  public void kill() {
    terminate("KILL");
    killed = true;
  }

  @Override
  public void pause(boolean paused) {
    connection.send(Frame.of('P', id, paused ? "STOP" : "CONT"));
    connection.flush();
  }

  private final class Sink implements StandardInput.Sink {
    @Override
    public void write(ByteBuffer bytes) throws BrokenPipe {
      while (bytes.hasRemaining()) {
        byte[] chunk = new byte[Math.min(bytes.remaining(), CHUNK)];
        credit.acquireUninterruptibly(chunk.length);
        if (!reading) {
          throw new BrokenPipe();
        }
        bytes.get(chunk);
        connection.send(new Frame('I', id, chunk));
      }
    }

    @Override
    public boolean isOpen() {
      return reading;
    }
  }
}
