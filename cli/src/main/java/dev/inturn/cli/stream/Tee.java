package dev.inturn.cli.stream;

import dev.inturn.Sink;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.text.InputFiles;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives every job all of standard input, as it comes. One piece is held at a time, so the slowest
 * job sets the pace. Guarded by itself.
 */
public final class Tee {
  private static final int PIECE_BYTES = 256 << 10;
  private static final int POLL_MILLIS = 100;

  /** After this long, a job is taken to wait for a start or for room that will never come. */
  private static final long PATIENCE_NANOS = 2_000_000_000;

  private final List<Branch> branches = new ArrayList<>();
  private final BooleanSupplier isStopping;
  private final boolean ordered;
  private ByteBuffer piece = ByteBuffer.allocate(0);
  private long pieces;
  private boolean ended;
  private @Nullable IOException failure;

  /**
   * Starts to read.
   *
   * @param ordered whether a job's output waits for the jobs before it
   */
  public Tee(int jobs, boolean ordered, BooleanSupplier isStopping) {
    this.isStopping = isStopping;
    this.ordered = ordered;
    for (int i = 0; i < jobs; i++) {
      branches.add(new Branch());
    }
    DaemonThreads.start(this::copy);
  }

  /** Returns the input of the job at this place, from 1. */
  public StandardInput input(long position) {
    return branches.get((int) position - 1);
  }

  private void copy() {
    ReadableByteChannel in = InputFiles.channel(InputSource.STANDARD_INPUT);
    IOException failed = null;
    try {
      boolean wanted = !branches.isEmpty();
      while (wanted) {
        ByteBuffer next = ByteBuffer.allocate(PIECE_BYTES);
        wanted = in.read(next) >= 0;
        wanted &= handOut(next.flip());
      }
    } catch (IOException e) {
      failed = e;
    } catch (InterruptedException _) {
      failed = new InterruptedIOException();
    }
    synchronized (this) {
      failure = failed;
      ended = true;
      notifyAll();
    }
  }

  /**
   * Waits until every job has taken the piece before this one, and tells whether any still reads.
   */
  private synchronized boolean handOut(ByteBuffer next) throws IOException, InterruptedException {
    for (long since = System.nanoTime(); ; ) {
      List<Branch> open = branches.stream().filter(branch -> !branch.closed).toList();
      List<Branch> behind = open.stream().filter(branch -> branch.taken < pieces).toList();
      if (behind.isEmpty()) {
        piece = next;
        pieces++;
        notifyAll();
        return !open.isEmpty();
      }
      boolean dropped =
          isStopping.getAsBoolean() && behind.stream().allMatch(branch -> branch.isPaused == null);
      boolean blocked =
          ordered
              && !open.getFirst().waitsForRoom()
              && behind.stream().allMatch(Branch::waitsForRoom);
      since = dropped || blocked ? since : System.nanoTime();
      boolean tooLong = System.nanoTime() - since > PATIENCE_NANOS;
      if (tooLong && blocked) {
        throw new IOException(
            "under --tee all jobs must go on together, and there is no room for their output; see --tmpdir");
      } else if (tooLong) {
        behind.forEach(Branch::release);
      }
      wait(POLL_MILLIS);
    }
  }

  private final class Branch implements StandardInput {
    private long taken;
    private long size;
    private boolean closed;

    /** Null until the job starts. */
    private @Nullable BooleanSupplier isPaused;

    @Override
    public void writeTo(Sink sink) throws IOException {
      try {
        for (ByteBuffer next = take(sink); next != null; next = take(sink)) {
          sink.write(next);
        }
      } catch (InterruptedException _) {
        throw new InterruptedIOException();
      } finally {
        release();
      }
    }

    private @Nullable ByteBuffer take(Sink sink) throws IOException, InterruptedException {
      synchronized (Tee.this) {
        while (taken == pieces && !ended && sink.isOpen()) {
          Tee.this.wait(POLL_MILLIS);
        }
        if (failure != null || closed) {
          throw failure != null
              ? failure
              : new IOException("it has missed the start of the stream");
        } else if (taken == pieces) {
          return null;
        }
        taken++;
        size += piece.remaining();
        Tee.this.notifyAll();
        return piece.duplicate();
      }
    }

    boolean waitsForRoom() {
      return isPaused != null && isPaused.getAsBoolean();
    }

    @Override
    public void watchOutput(BooleanSupplier paused) {
      synchronized (Tee.this) {
        isPaused = paused;
      }
    }

    @Override
    public long size() {
      synchronized (Tee.this) {
        return size;
      }
    }

    @Override
    public void release() {
      synchronized (Tee.this) {
        closed = true;
        Tee.this.notifyAll();
      }
    }
  }
}
