package dev.inturn.cli.process;

/**
 * One thread's memory for native calls. It starts small, since there may be thousands of threads.
 */
final class ThreadBuffers {
  static final int MAX_TRANSFER = 64 * 1024;
  private static final ThreadLocal<ThreadBuffers> CURRENT =
      ThreadLocal.withInitial(ThreadBuffers::new);

  /** Room for any one of the structs that are passed. */
  final NativeMemory struct = new NativeMemory(256);

  /** The poll set of a running job, which outlives other calls. */
  final NativeMemory polls = new NativeMemory(16);

  private NativeMemory data = new NativeMemory(4096);
  private byte[] array = new byte[4096];

  private ThreadBuffers() {}

  static ThreadBuffers get() {
    return CURRENT.get();
  }

  /** Returns native memory of at least this size; its contents last until the next such call. */
  NativeMemory data(int size) {
    if (data.size() < size) {
      data = new NativeMemory(Math.max(size, 2 * data.size()));
    }
    return data;
  }

  byte[] array(int size) {
    if (array.length < size) {
      array = new byte[size];
    }
    return array;
  }
}
