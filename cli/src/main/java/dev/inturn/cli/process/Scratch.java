package dev.inturn.cli.process;

/**
 * One thread's memory for native calls. It starts small, since there may be thousands of threads.
 */
final class Scratch {
  static final int MAX_TRANSFER = 64 * 1024;
  private static final ThreadLocal<Scratch> CURRENT = ThreadLocal.withInitial(Scratch::new);

  /** Room for any one of the structs that are passed. */
  final Memory struct = new Memory(256);

  /** The poll set of a running job, which outlives other calls. */
  final Memory polls = new Memory(24);

  private Memory data = new Memory(4096);
  private byte[] array = new byte[4096];

  private Scratch() {}

  static Scratch get() {
    return CURRENT.get();
  }

  /** Returns native memory of at least this size; its contents last until the next such call. */
  Memory data(int size) {
    if (data.size() < size) {
      data = new Memory(Math.max(size, 2 * data.size()));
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
