package dev.inturn.io;

import static dev.inturn.engine.base.Checks.given;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.WaitSet;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.scope.Scope;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A stream that many threads write by offset, in any order, while one reads it from the start: a
 * ranged download that is unpacked as it arrives, say.
 *
 * <pre>{@code
 * OrderedBytes file = OrderedBytes.withBudget(8 << 20);
 * // On one thread:
 * try {
 *   Jobs.atMost(4).forEach(parts, part -> file.writeAt(part.offset(), fetch(part)));
 *   file.finish(size);
 * } catch (Exception e) {
 *   file.fail(e);
 * }
 * // On another:
 * try (InputStream in = file.inputStream()) {
 *   unpack(in);
 * }
 * }</pre>
 *
 * <h2>Gaps and failures</h2>
 *
 * <p>The reader never sees a short stream: a gap or a failure is an {@code IOException}, after the
 * bytes before it. Start the writers in order of offset, as {@code Jobs} does, so that those that
 * pause cannot keep out the one that they wait for. Where a part's failure cancels nothing, as
 * under {@code keepGoing}, its job must call {@link #fail}: the writers beyond it would pause for
 * ever.
 */
public final class OrderedBytes {
  /** A write that has begun and not returned. */
  private record Write(long start, long end) {}

  /** A thread that waits until it may write at an offset. */
  private record Paused(long offset, Thread thread) {}

  private final long budget;
  private final InputStream reader = new Reader();
  private final @Nullable Scope home = Scope.current();
  private final WaitSet readers = new WaitSet();
  private final Object lock = new Object();

  // The lock guards the fields below. GuardedBy on an exported class would make javac warn users.
  private final SparseBytes bytes = new SparseBytes();
  private final List<Write> writes = new ArrayList<>();
  private final PriorityQueue<Paused> paused =
      new PriorityQueue<>(Comparator.comparingLong(Paused::offset));
  private long furthestWrite;
  private long length = -1;
  private @Nullable Throwable failure;
  private boolean closed;

  private OrderedBytes(long budget) {
    this.budget = budget;
  }

  /** Returns an empty stream that holds what lies at most {@code bytes} ahead of its reader. */
  public static OrderedBytes withBudget(long bytes) {
    Checks.atLeast(1, "budget", bytes);
    return new OrderedBytes(bytes);
  }

  /**
   * As {@link #writeAt(long, byte[], int, int)}, for a whole array.
   *
   * @throws IOException if the stream has failed, or its reader has closed it
   * @throws InterruptedException if interrupted while paused
   */
  public void writeAt(long offset, byte[] source) throws IOException, InterruptedException {
    writeAt(offset, source, 0, given("source", source).length);
  }

  /**
   * Copies bytes to their place in the stream, and pauses for as long as that is too far ahead of
   * the reader. The pause lends a job's permits and does not count against its time-out. Bytes that
   * have been written before may be written again, with the same values.
   *
   * @throws InterruptedException if interrupted while paused
   * @throws IOException if the reader has closed its stream, or {@link #fail} was called
   * @throws IllegalStateException if {@code finish} was called
   * @throws CancellationException if it pauses in a job that is cancelled without an interrupt
   */
  public void writeAt(long offset, byte[] source, int from, int count)
      throws IOException, InterruptedException {
    Checks.atLeast(0, "offset", offset);
    Objects.checkFromIndexSize(from, count, given("source", source).length);
    if (offset + count < 0) {
      throw new IllegalArgumentException("offset must leave room for the bytes, but is " + offset);
    }
    Write write = new Write(offset, count == 0 ? 0 : offset + count);
    begin(write);
    try {
      int done = put(offset, source, from, count);
      while (done < count) {
        pause(offset + done);
        done += put(offset + done, source, from + done, count - done);
      }
    } finally {
      synchronized (lock) {
        writes.remove(write);
        wakeIfOver();
      }
    }
  }

  private void begin(Write write) {
    synchronized (lock) {
      if (length >= 0) {
        throw new IllegalStateException("nothing can be written after finish");
      }
      writes.add(write);
      furthestWrite = Math.max(furthestWrite, write.end());
    }
  }

  /** Returns how many bytes were taken. */
  private int put(long offset, byte[] source, int from, int count) throws IOException {
    synchronized (lock) {
      if (closed) {
        throw new IOException("the reader has closed the stream");
      } else if (failure != null) {
        throw new IOException("the stream has failed: " + failure, failure);
      }
      long ahead = offset - bytes.position();
      int fits = ahead + count <= budget ? count : (int) Math.max(0, budget - ahead);
      if (fits > 0) {
        bytes.put(offset, source, from, fits);
        if (bytes.contiguous() > 0) {
          readers.wakeAll();
        }
      }
      return fits;
    }
  }

  private void pause(long offset) throws InterruptedException {
    Paused self = new Paused(offset, Thread.currentThread());
    synchronized (lock) {
      paused.add(self);
    }
    try {
      BlockedScope blocked = BlockedScope.paused(home);
      blocked.closeAfter(() -> Parking.until(() -> mayWrite(offset) || throwIfCancelled(blocked)));
    } finally {
      synchronized (lock) {
        paused.remove(self);
      }
    }
  }

  private boolean mayWrite(long offset) {
    synchronized (lock) {
      return closed || failure != null || offset - bytes.position() < budget;
    }
  }

  /** Without an interrupt, a cancelled job could wait for ever for bytes that nobody will write. */
  private static boolean throwIfCancelled(BlockedScope blocked) {
    if (blocked.isCancelledQuietly()) {
      throw new CancellationException("the job was cancelled while it waited for the stream");
    }
    return false;
  }

  // Called under the lock.
  private void wakeWriters() {
    while (!paused.isEmpty() && mayWrite(paused.element().offset())) {
      LockSupport.unpark(paused.remove().thread());
    }
  }

  // Called under the lock.
  private void wakeIfOver() {
    if (length >= 0 || failure != null || closed) {
      readers.wakeAll();
      wakeWriters();
    }
  }

  /**
   * Ends the stream after its furthest byte. If its length is known, prefer {@link #finish(long)}.
   */
  public void finish() {
    synchronized (lock) {
      finish(length >= 0 ? length : furthestWrite);
    }
  }

  /**
   * Ends the stream at this length, so that a missing last part is a gap too. Writes that have
   * begun still complete.
   *
   * @throws IllegalArgumentException if more was written, which fails the stream
   */
  public void finish(long totalLength) {
    Checks.atLeast(0, "length", totalLength);
    synchronized (lock) {
      if (totalLength < furthestWrite || (length >= 0 && length != totalLength)) {
        IllegalArgumentException wrong =
            new IllegalArgumentException(
                "length must be " + Math.max(length, furthestWrite) + ", but is " + totalLength);
        fail(wrong);
        throw wrong;
      }
      length = totalLength;
      wakeIfOver();
    }
  }

  /**
   * Fails the writers, and the reader once it has read what is contiguous. The first cause wins.
   */
  public void fail(Throwable cause) {
    given("cause", cause);
    synchronized (lock) {
      failure = failure == null ? cause : failure;
      wakeIfOver();
    }
  }

  /** Returns the one stream to read. Closing it frees what is held and fails the writers. */
  public InputStream inputStream() {
    return reader;
  }

  private final class Reader extends InputStream {
    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] target, int from, int count) throws IOException {
      Objects.checkFromIndexSize(from, count, target.length);
      while (count > 0) {
        synchronized (lock) {
          if (hasNews()) {
            return take(target, from, count);
          }
        }
        awaitNews();
      }
      return 0;
    }

    private void awaitNews() throws InterruptedIOException {
      try {
        BlockedScope blocked = BlockedScope.awaiting(home);
        blocked.closeAfter(() -> readers.await(() -> hasNews() || throwIfCancelled(blocked)));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted while waiting for bytes");
      }
    }

    /** Whether there are bytes to read, or none will come. */
    private boolean hasNews() {
      synchronized (lock) {
        long position = bytes.position();
        return bytes.contiguous() > 0
            || closed
            || failure != null
            || (length >= 0
                && writes.stream().noneMatch(w -> w.start() <= position && position < w.end()));
      }
    }

    // Called under the lock.
    private int take(byte[] target, int from, int count) throws IOException {
      long position = bytes.position();
      if (bytes.contiguous() > 0) {
        int taken = bytes.take(target, from, count);
        wakeWriters();
        return taken;
      } else if (closed) {
        throw new IOException("the stream is closed");
      } else if (failure != null) {
        throw new IOException("a writer failed: " + failure, failure);
      } else if (position == length) {
        return -1;
      }
      IOException gap =
          new IOException("the byte at offset " + position + " of " + length + " was not written");
      fail(gap);
      throw gap;
    }

    @Override
    public int available() {
      synchronized (lock) {
        return (int) Math.min(Integer.MAX_VALUE, bytes.contiguous());
      }
    }

    @Override
    public void close() {
      synchronized (lock) {
        closed = true;
        bytes.clear();
        wakeIfOver();
      }
    }
  }
}
