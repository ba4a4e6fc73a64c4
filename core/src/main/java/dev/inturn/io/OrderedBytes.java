package dev.inturn.io;

import static dev.inturn.engine.Checks.given;

import dev.inturn.engine.Checks;
import dev.inturn.engine.Loan;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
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
 * <p>The reader never sees a short stream: a gap or a failure is an {@code IOException}, after the
 * bytes before it. Start the writers in order of offset, as {@code Jobs} does, so that those that
 * pause cannot keep out the one that they wait for. Where a part's failure cancels nothing, as
 * under {@code keepGoing}, its job must call {@link #fail}: the writers beyond it would pause for
 * ever.
 */
public final class OrderedBytes {
  /** A write that has begun and not returned. */
  private record Write(long start, long end) {}

  private final long budget;
  private final InputStream reader = new Reader();
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition readable = lock.newCondition();
  private final Condition writable = lock.newCondition();

  // All guarded by lock.
  private final SparseBytes bytes = new SparseBytes();
  private final List<Write> writes = new ArrayList<>();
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

  /** As {@link #writeAt(long, byte[], int, int)}, for a whole array. */
  public void writeAt(long offset, byte[] source) throws IOException, InterruptedException {
    writeAt(offset, source, 0, given("source", source).length);
  }

  /**
   * Copies bytes to their place in the stream, and pauses for as long as that is too far ahead of
   * the reader. The pause lends a job's permits and does not count against its time-out. Bytes that
   * have been written before may be written again, with the same values.
   *
   * @throws IOException if the reader has closed its stream, or {@link #fail} was called
   * @throws IllegalStateException if {@code finish} was called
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
      int done = put(offset, source, from, count, false);
      while (done < count) {
        done += putAfterPause(offset + done, source, from + done, count - done);
      }
    } finally {
      change(() -> writes.remove(write));
    }
  }

  private int putAfterPause(long offset, byte[] source, int from, int count)
      throws InterruptedException {
    return Loan.whilePaused()
        .closeAfterCall(
            () -> Loan.ofSlot().closeAfterCall(() -> put(offset, source, from, count, true)));
  }

  private void begin(Write write) {
    change(
        () -> {
          if (length >= 0) {
            throw new IllegalStateException("nothing can be written after finish");
          }
          writes.add(write);
          furthestWrite = Math.max(furthestWrite, write.end());
        });
  }

  /** Returns how many bytes were taken. */
  private int put(long offset, byte[] source, int from, int count, boolean wait)
      throws IOException, InterruptedException {
    lock.lock();
    try {
      while (true) {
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
            readable.signal();
          }
        }
        if (fits > 0 || !wait) {
          return fits;
        }
        writable.await();
      }
    } finally {
      lock.unlock();
    }
  }

  /**
   * Ends the stream after its furthest byte. If its length is known, prefer {@link #finish(long)}.
   */
  public void finish() {
    change(() -> finish(length >= 0 ? length : furthestWrite));
  }

  /**
   * Ends the stream at this length, so that a missing last part is a gap too. Writes that have
   * begun still complete.
   *
   * @throws IllegalArgumentException if more was written, which fails the stream
   */
  public void finish(long totalLength) {
    Checks.atLeast(0, "length", totalLength);
    change(
        () -> {
          if (totalLength < furthestWrite || (length >= 0 && length != totalLength)) {
            IllegalArgumentException wrong =
                new IllegalArgumentException(
                    "length must be "
                        + Math.max(length, furthestWrite)
                        + ", but is "
                        + totalLength);
            fail(wrong);
            throw wrong;
          }
          length = totalLength;
        });
  }

  /**
   * Fails the writers, and the reader once it has read what is contiguous. The first cause wins.
   */
  public void fail(Throwable cause) {
    given("cause", cause);
    change(
        () -> {
          failure = failure == null ? cause : failure;
          writable.signalAll();
        });
  }

  /** Returns the one stream to read. Closing it frees what is held and fails the writers. */
  public InputStream inputStream() {
    return reader;
  }

  private void change(Runnable change) {
    lock.lock();
    try {
      change.run();
      if (length >= 0 || failure != null || closed) {
        readable.signalAll();
      }
    } finally {
      lock.unlock();
    }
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
      try {
        int read = count == 0 ? 0 : take(target, from, count, false);
        if (read != 0 || count == 0) {
          return read;
        }
        return Loan.whileNested().closeAfterCall(() -> take(target, from, count, true));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted while waiting for bytes");
      }
    }

    private int take(byte[] target, int from, int count, boolean wait)
        throws IOException, InterruptedException {
      lock.lock();
      try {
        while (bytes.contiguous() == 0) {
          if (isAtEnd()) {
            return -1;
          } else if (!wait) {
            return 0;
          }
          readable.await();
        }
        writable.signalAll();
        return bytes.take(target, from, count);
      } finally {
        lock.unlock();
      }
    }

    private boolean isAtEnd() throws IOException {
      long position = bytes.position();
      if (closed) {
        throw new IOException("the stream is closed");
      } else if (failure != null) {
        throw new IOException("a writer failed: " + failure, failure);
      } else if (length < 0 || position == length) {
        return length >= 0;
      } else if (writes.stream().anyMatch(w -> w.start() <= position && position < w.end())) {
        return false;
      }
      IOException gap =
          new IOException("the byte at offset " + position + " of " + length + " was not written");
      fail(gap);
      throw gap;
    }

    @Override
    public int available() {
      lock.lock();
      try {
        return (int) Math.min(Integer.MAX_VALUE, bytes.contiguous());
      } finally {
        lock.unlock();
      }
    }

    @Override
    public void close() {
      change(
          () -> {
            closed = true;
            bytes.clear();
            writable.signalAll();
          });
    }
  }
}
