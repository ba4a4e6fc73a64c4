package dev.inturn.cli.stream;

import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Deals a stream's blocks to one job per slot, strictly in turn, so that every run gives the same
 * result. A job starts with its first block. Once all have started, {@link #next} deals the rest.
 */
final class RoundRobin implements Blocks {
  private static final int POLL_MILLIS = 50;

  private final BlockReader reader;
  private final int slots;
  private final BooleanSupplier isStopping;
  private final List<DealtInput> inputs = new ArrayList<>();
  private volatile boolean ended;
  private volatile boolean complete;

  RoundRobin(BlockReader reader, int slots, BooleanSupplier isStopping) {
    this.reader = reader;
    this.slots = slots;
    this.isStopping = isStopping;
  }

  @Override
  public @Nullable StandardInput next() {
    try {
      Block block = reader.next();
      if (block != null && inputs.size() < slots) {
        inputs.add(new DealtInput(block));
        return inputs.getLast();
      }
      for (int turn = 0; block != null && !inputs.isEmpty() && !isStopping.getAsBoolean(); ) {
        turn %= inputs.size();
        DealtInput input = inputs.get(turn);
        if (input.offer(block) || (input.isHeldUp() && inputs.getFirst().offer(block))) {
          block = reader.next();
          turn++;
        } else if (input.isClosed()) {
          inputs.remove(turn);
        }
      }
      complete = true;
      ended = true;
      return null;
    } catch (InterruptedException e) {
      ended = true;
      throw new IllegalStateException("nothing interrupts the reader", e);
    } catch (CommandError unreadable) {
      ended = true;
      throw unreadable;
    }
  }

  /** One job's blocks. It has the header only once. Guarded by itself. */
  final class DealtInput implements StandardInput {
    private final ByteBuffer header;
    private @Nullable Block waiting;
    private long size;
    private boolean closed;
    private BooleanSupplier isHeldUp = () -> false;

    DealtInput(Block first) {
      header = first.header();
      waiting = first;
      size = first.size();
    }

    synchronized boolean offer(Block block) throws InterruptedException {
      if (waiting != null && !closed) {
        awaitChange();
      }
      if (waiting != null || closed) {
        return false;
      }
      waiting = block;
      size += block.body().remaining();
      notifyAll();
      return true;
    }

    @SuppressWarnings("WaitNotInLoop") // Both callers look at more than this object between waits.
    private synchronized void awaitChange() throws InterruptedException {
      wait(POLL_MILLIS);
    }

    private synchronized @Nullable Block poll() throws InterruptedException {
      if (waiting == null && !ended) {
        awaitChange();
      }
      Block block = waiting;
      waiting = null;
      notifyAll();
      return block;
    }

    @Override
    public void writeTo(Sink sink) throws IOException {
      try {
        sink.write(header.duplicate());
        while (sink.isOpen()) {
          boolean last = ended || isStopping.getAsBoolean();
          Block block = poll();
          if (block != null) {
            sink.write(block.body().duplicate());
            block.release();
          } else if (last) {
            if (ended && !complete) {
              throw new IOException("its input could not be read to the end");
            }
            return;
          }
        }
      } catch (InterruptedException _) {
        throw new InterruptedIOException();
      } finally {
        release();
      }
    }

    /** Without room for its output, a job pauses until the jobs before it have ended. */
    @Override
    public synchronized void watchOutput(BooleanSupplier isPaused) {
      isHeldUp = isPaused;
    }

    synchronized boolean isHeldUp() {
      return isHeldUp.getAsBoolean();
    }

    synchronized boolean isClosed() {
      return closed;
    }

    @Override
    public synchronized long size() {
      return size;
    }

    @Override
    public synchronized void release() {
      closed = true;
      notifyAll();
    }
  }
}
