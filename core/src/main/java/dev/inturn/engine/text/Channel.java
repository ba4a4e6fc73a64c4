package dev.inturn.engine.text;

/** One of a job's two streams. */
public enum Channel {
  STDOUT,
  STDERR;

  /** Takes bytes of either channel. */
  public interface Writer {
    void write(Channel channel, byte[] bytes, int offset, int length);
  }
}
