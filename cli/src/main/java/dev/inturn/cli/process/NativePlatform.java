package dev.inturn.cli.process;

import dev.inturn.cli.text.BulkOutput;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Linux, called directly: one exec per job, process groups, and arguments as bytes. */
final class NativePlatform implements Platform {
  private static final int RLIMIT_NOFILE = 7;
  private static final int TIOCGWINSZ = 0x5413;

  private final PosixSpawn spawn;

  NativePlatform(Environment environment, List<String> endingSignals) {
    spawn = new PosixSpawn(environment, endingSignals);
    // An inherited SIG_IGN would have the kernel discard the jobs' exit statuses.
    new Libc("signal").call(Libc.SIGCHLD, 0);
  }

  static boolean isSupported() {
    String machine = System.getProperty("os.arch");
    return System.getProperty("os.name").equals("Linux")
        && (machine.equals("amd64") || machine.equals("aarch64"));
  }

  @Override
  public Child start(Launch launch) throws IOException {
    return spawn.start(launch);
  }

  @Override
  public OutputStream output(int descriptor) {
    return new BulkOutput() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        int done = 0;
        while (done < length) {
          int count = Math.min(length - done, ThreadBuffers.MAX_TRANSFER);
          NativeMemory data = ThreadBuffers.get().data(count);
          data.bytes.put(0, bytes, offset + done, count);
          int written = Libc.WRITE.call(descriptor, data.address, count);
          if (written == -Libc.EPIPE) {
            throw new BrokenPipe();
          } else if (written == -Libc.EAGAIN) {
            // Another program has made the shared descriptor non-blocking.
            Libc.poll(descriptor, Libc.POLLOUT, -1);
          } else {
            done += Libc.check(written);
          }
        }
      }
    };
  }

  @Override
  public boolean awaitBrokenPipe() {
    return Libc.poll(1, (short) 0, -1) == Libc.POLLERR;
  }

  @Override
  public void widenInput() {
    Libc.FCNTL.call(0, Libc.F_SETPIPE_SZ, 1 << 20);
  }

  @Override
  public int threadsPerJob() {
    return 1;
  }

  @Override
  public long spareDescriptors(long wanted) {
    String[] open = new File("/proc/self/fd").list();
    int used = open == null ? 16 : open.length;
    NativeMemory limits = ThreadBuffers.get().struct;
    new Libc("getrlimit").call(RLIMIT_NOFILE, limits.address);
    long soft = limits.bytes.getLong(0);
    // Jobs inherit the limit, so it is raised only when it must be.
    if (soft - used < wanted) {
      long raised = Math.min(used + wanted, limits.bytes.getLong(8));
      limits.bytes.putLong(0, raised);
      soft = new Libc("setrlimit").call(RLIMIT_NOFILE, limits.address) == 0 ? raised : soft;
    }
    return soft - used;
  }

  @Override
  public int terminalRows() {
    NativeMemory size = ThreadBuffers.get().struct;
    boolean known = new Libc("ioctl").call(2, TIOCGWINSZ, size.address) == 0;
    return known && size.bytes.getShort(0) > 0 ? size.bytes.getShort(0) : USUAL_ROWS;
  }

  @Override
  public void exit(int status) {
    // The JVM would wait 300 ms for threads that are in a system call, but only it can write the
    // start-up cache.
    if (!Boolean.getBoolean("inturn.training")) {
      new Libc("_exit").call(status);
    }
    Runtime.getRuntime().halt(status);
  }

  @Override
  public void raise(String signal) {
    new Libc("raise").call(Signals.number(signal));
  }
}
