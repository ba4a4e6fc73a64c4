package dev.inturn.engine.text;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.Arrays;

/** Finds the charset in which a serial loop would have printed. */
public final class Charsets {
  private Charsets() {}

  /** Others have no line feed to put a tag after, or start each piece with a byte-order mark. */
  public static Charset checked(Charset charset) {
    if (!charset.canEncode() || !Arrays.equals("\n".getBytes(charset), new byte[] {'\n'})) {
      throw new IllegalArgumentException(
          "charset must write a line feed as ASCII does, but is " + charset);
    }
    return charset;
  }

  public static Charset of(OutputStream destination) {
    if (destination instanceof TextStream ours) {
      return ours.encoding;
    }
    if (!(destination instanceof PrintStream)) {
      return Charset.defaultCharset();
    }
    try {
      return (Charset) PrintStream.class.getMethod("charset").invoke(destination);
    } catch (ReflectiveOperationException java17) {
      String name =
          destination == System.out
              ? System.getProperty("sun.stdout.encoding")
              : destination == System.err ? System.getProperty("sun.stderr.encoding") : null;
      return name != null && Charset.isSupported(name)
          ? Charset.forName(name)
          : Charset.defaultCharset();
    }
  }
}
