package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/*
 * The C library of 64-bit Linux.
 *
 * Linking a downcall generates classes, which costs tens of milliseconds for each shape. So there
 * is one shape: six longs in, a long out, errno captured. On x86-64 and AArch64 Linux, ints and
 * pointers travel in the same registers as longs and surplus arguments are ignored, and a variadic
 * call is also a valid call of a fixed function. Every result used here fits an int, so the
 * register's upper half, which an int result leaves undefined, is dropped. For the same reason
 * memory is handled as direct ByteBuffers, whose accessors need no linking.
 */
@SuppressWarnings("restricted")
final class Libc {
  static final int ENOENT = 2;
  static final int EINTR = 4;
  static final int E2BIG = 7;
  static final int ENOEXEC = 8;
  static final int EAGAIN = 11;
  static final int ENOMEM = 12;
  static final int EACCES = 13;
  static final int ENFILE = 23;
  static final int EMFILE = 24;
  static final int EPIPE = 32;
  static final int SIGKILL = 9;
  static final int SIGCHLD = 17;
  static final int SIGCONT = 18;
  static final int SIGSTOP = 19;
  static final int SIGXFSZ = 25;
  static final int F_SETPIPE_SZ = 1031;
  static final int O_CLOEXEC = 0x80000;
  static final short POLLIN = 1;
  static final short POLLOUT = 4;
  static final short POLLERR = 8;

  private static final SymbolLookup SYMBOLS = Linker.nativeLinker().defaultLookup();
  private static final MemoryLayout LONG = ValueLayout.JAVA_LONG;
  private static final MethodHandle DOWNCALL =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(LONG, LONG, LONG, LONG, LONG, LONG, LONG),
              Linker.Option.captureCallState("errno"),
              Linker.Option.firstVariadicArg(1));
  private static final ThreadLocal<NativeMemory> ERRNO =
      ThreadLocal.withInitial(() -> new NativeMemory(8));

  private static final Libc OPEN = new Libc("open");
  static final Libc CLOSE = new Libc("close");
  static final Libc READ = new Libc("read");
  static final Libc WRITE = new Libc("write");
  static final Libc POLL = new Libc("poll");
  static final Libc PIPE2 = new Libc("pipe2");
  static final Libc FCNTL = new Libc("fcntl");
  static final Libc KILL = new Libc("kill");
  static final Libc WAITID = new Libc("waitid");
  static final Libc WAITPID = new Libc("waitpid");

  private final MemorySegment function;

  Libc(String name) {
    function = SYMBOLS.findOrThrow(name);
  }

  static boolean has(String name) {
    return SYMBOLS.find(name).isPresent();
  }

  long address() {
    return function.address();
  }

  /** Opens a file for reading. Returns its descriptor, or minus errno. */
  static int open(String file) {
    NativeMemory name = ThreadBuffers.get().data(file.length() + 1);
    name.bytes.put(0, Bytes.toArray(file + "\0"));
    return OPEN.call(name.address, O_CLOEXEC);
  }

  /** Returns the events of one descriptor that come within a time, which is endless if -1. */
  static short poll(int descriptor, short events, int millis) {
    NativeMemory struct = ThreadBuffers.get().struct;
    struct.putPoll(0, descriptor, events);
    return POLL.call(struct.address, 1, millis) > 0 ? struct.polled(0) : 0;
  }

  int call(long a) {
    return call(a, 0, 0, 0, 0, 0);
  }

  int call(long a, long b) {
    return call(a, b, 0, 0, 0, 0);
  }

  int call(long a, long b, long c) {
    return call(a, b, c, 0, 0, 0);
  }

  /** Returns the result, or minus errno in place of -1. An interrupted call is made again. */
  int call(long a, long b, long c, long d, long e, long f) {
    NativeMemory errno = ERRNO.get();
    try {
      int result;
      do {
        result = (int) (long) DOWNCALL.invokeExact(function, errno.segment, a, b, c, d, e, f);
        result = result == -1 ? -errno.bytes.getInt(0) : result;
      } while (result == -EINTR && !function.equals(CLOSE.function));
      return result;
    } catch (RuntimeException | Error unchecked) {
      throw unchecked;
    } catch (Throwable impossible) {
      throw new AssertionError(impossible);
    }
  }

  /** Returns a result that is no error. */
  static int check(int result) throws IOException {
    if (result < 0) {
      throw new IOException(describe(-result));
    }
    return result;
  }

  static String describe(int errno) {
    NativeMemory text = new NativeMemory(256);
    // glibc has the POSIX form of strerror_r under another name.
    new Libc(has("__xpg_strerror_r") ? "__xpg_strerror_r" : "strerror_r")
        .call(errno, text.address, 256);
    return text.segment.getString(0);
  }
}
