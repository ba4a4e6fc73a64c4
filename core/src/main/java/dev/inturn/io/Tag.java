package dev.inturn.io;

import static dev.inturn.engine.base.Checks.given;

import dev.inturn.engine.text.Channel;
import java.nio.charset.Charset;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What is put before each line of one job, as it is: add your own tab or colon. A line starts with
 * the job's first byte on a stream, and with each byte that follows a line feed.
 */
public final class Tag {
  /** Leaves the lines as they are. */
  public static final Tag NONE = of("");

  private final Function<Charset, byte[]> stdout;
  private final Function<Charset, byte[]> stderr;

  private Tag(Function<Charset, byte[]> stdout, Function<Charset, byte[]> stderr) {
    this.stdout = stdout;
    this.stderr = stderr;
  }

  /** Returns the same tag for both streams. */
  public static Tag of(String tag) {
    return of(given("tag", tag), tag);
  }

  /** Returns a tag for each stream. */
  public static Tag of(String stdout, String stderr) {
    return new Tag(given("stdout", stdout)::getBytes, given("stderr", stderr)::getBytes);
  }

  /**
   * Returns tags that are not text, or not known until the job runs. Each supplier is asked once,
   * on any thread, when the job's first byte on that stream goes to the destination.
   */
  public static Tag ofBytes(Supplier<byte[]> stdout, Supplier<byte[]> stderr) {
    given("stdout", stdout);
    given("stderr", stderr);
    return new Tag(charset -> stdout.get(), charset -> stderr.get());
  }

  byte[] on(Channel channel, Charset charset) {
    return (channel == Channel.STDOUT ? stdout : stderr).apply(charset);
  }
}
