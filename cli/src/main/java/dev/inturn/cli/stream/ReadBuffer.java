package dev.inturn.cli.stream;

import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.RecordBoundary;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The bytes of a stream that have been read and not yet taken. They are in native memory, and a
 * large block leaves with the buffer that it lies in, so its bytes are never copied.
 */
final class ReadBuffer {
  private static final int SMALL = 64 << 10;

  private final ReadableByteChannel in;
  private final long usualSize;
  private final Queue<ByteBuffer> spare = new ConcurrentLinkedQueue<>();
  private ByteBuffer bytes = ByteBuffer.allocateDirect(SMALL);
  private int start;
  private int end;
  private boolean exhausted;

  ReadBuffer(ReadableByteChannel in, long usualSize) {
    this.in = in;
    this.usualSize = usualSize;
  }

  int held() {
    return end - start;
  }

  /** Reads until this many bytes are held, and returns false if the stream ends first. */
  boolean has(long count) throws IOException {
    while (held() < count && !exhausted) {
      if (end == bytes.capacity()) {
        makeRoom();
      }
      int read = in.read(bytes.slice(end, bytes.capacity() - end));
      exhausted = read < 0;
      end += Math.max(0, read);
    }
    return held() >= count;
  }

  /** Tries to read this many further bytes, and tells whether there were any. */
  private boolean hasMore(int count) throws IOException {
    int before = held();
    has(Math.max(before + 1L, Math.min((long) before + count, StreamConfig.LARGEST)));
    return held() > before;
  }

  private void makeRoom() throws IOException {
    if (held() > StreamConfig.LARGEST) {
      throw new IOException(
          "it has a block over 1 GB; if its records end otherwise, use -d, -0 or --recend");
    }
    long larger = 4L * bytes.capacity();
    long enough = held() <= usualSize ? usualSize + SMALL : StreamConfig.LARGEST + SMALL;
    boolean grows = held() > bytes.capacity() / 2 && enough > bytes.capacity();
    moveTo(grows ? ByteBuffer.allocateDirect((int) Math.min(larger, enough)) : bytes);
  }

  private void moveTo(ByteBuffer next) {
    next.put(0, bytes, start, held());
    bytes = next;
    end = held();
    start = 0;
  }

  /** Returns the first boundary past {@code from}, reading as far as it must, or else -1. */
  int next(RecordBoundary boundary, int from) throws IOException {
    int searched = from;
    int again;
    do {
      int found = boundary.next(bytes, start + searched, end);
      if (found >= 0) {
        return found - start;
      }
      searched =
          boundary.needsRecordStart() ? from : Math.max(from, held() - boundary.overlap() - 1);
      again = held() - searched;
      // Where much must be searched again, much is read first, so that the work stays linear.
    } while (hasMore(again > SMALL ? again / 2 : 1));
    return -1;
  }

  /** Returns the last boundary that the first bytes show, or -1, and reads nothing. */
  int last(RecordBoundary boundary, int multiple, int length) {
    int limit = start + Math.min(length, held());
    int last = multiple == 1 ? boundary.last(bytes, start, limit) : -1;
    int count = 0;
    for (int at = start; multiple > 1 && (at = boundary.next(bytes, at, limit)) >= 0; ) {
      last = ++count % multiple == 0 ? at : last;
    }
    return last < 0 ? -1 : last - start;
  }

  /** Returns the bytes held, as text. */
  CharSequence text() {
    return Bytes.view(bytes.slice(start, held()), held());
  }

  void skip(int length) {
    start += length;
  }

  /** Takes a copy of the first bytes. */
  ByteBuffer copy(int length) {
    ByteBuffer copy = ByteBuffer.allocate(length).put(0, bytes, start, length);
    start += length;
    return copy;
  }

  /** Takes the first bytes as a block. */
  Block take(ByteBuffer header, int length) {
    if (length <= SMALL || length < bytes.capacity() / 4) {
      return new Block(header, copy(length), () -> {});
    }
    ByteBuffer leaving = bytes;
    Block block = new Block(header, leaving.slice(start, length), () -> spare.add(leaving));
    start += length;
    ByteBuffer next = spare.poll();
    moveTo(
        next != null && next.capacity() >= leaving.capacity()
            ? next
            : ByteBuffer.allocateDirect(leaving.capacity()));
    return block;
  }
}
