package dev.inturn.cli.process;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** The writing end of a job's input pipe. Direct buffers and files go into it without a copy. */
final class NativeSink implements StandardInput.Sink {
  private static final int WIDEST_PIPE = 1 << 20;
  private static final Libc SPLICE = new Libc("splice");

  private final int pipe;
  private boolean widened;

  NativeSink(int pipe) {
    this.pipe = pipe;
  }

  /** A wide pipe spares the job a wait for every 64 KB. */
  private void widenFor(long bytes) {
    if (!widened && bytes > ThreadBuffers.MAX_TRANSFER) {
      widened = true;
      Libc.FCNTL.call(pipe, Libc.F_SETPIPE_SZ, Math.min(bytes, WIDEST_PIPE));
    }
  }

  @Override
  public void write(ByteBuffer bytes) throws IOException {
    widenFor(bytes.remaining());
    while (bytes.hasRemaining()) {
      int count = bytes.remaining();
      long address;
      if (bytes.isDirect()) {
        address = MemorySegment.ofBuffer(bytes).address();
      } else {
        count = Math.min(count, ThreadBuffers.MAX_TRANSFER);
        NativeMemory data = ThreadBuffers.get().data(count);
        data.bytes.put(0, bytes, bytes.position(), count);
        address = data.address;
      }
      int written = Libc.WRITE.call(pipe, address, count);
      if (written == -Libc.EPIPE) {
        throw new BrokenPipe();
      }
      bytes.position(bytes.position() + Libc.check(written));
    }
  }

  @Override
  public void transfer(String file, long position, long length) throws IOException {
    widenFor(length);
    int descriptor = Libc.check(Libc.open(file));
    long done = 0;
    try {
      NativeMemory offset = ThreadBuffers.get().struct;
      offset.bytes.putLong(0, position);
      while (done < length) {
        long count = Math.min(length - done, WIDEST_PIPE);
        int moved = SPLICE.call(descriptor, offset.address, pipe, 0, count, 0);
        if (moved <= 0) {
          break;
        }
        done += moved;
      }
    } finally {
      Libc.CLOSE.call(descriptor);
    }
    if (done < length) {
      // Some file systems cannot splice. Any real error comes again, with its reason.
      StandardInput.Sink.super.transfer(file, position + done, length - done);
    }
  }

  @Override
  public boolean isOpen() {
    return Libc.poll(pipe, (short) 0, 0) == 0;
  }

  void close() {
    Libc.CLOSE.call(pipe);
  }
}
