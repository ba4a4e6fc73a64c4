package dev.inturn.io;

/** One of a job's two streams. */
enum Channel {
  STDOUT,
  STDERR;

  /** Takes bytes of either channel. */
  interface Writer {
    void write(Channel channel, byte[] bytes, int offset, int length);
  }
}
