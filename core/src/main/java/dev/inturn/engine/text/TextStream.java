package dev.inturn.engine.text;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A {@code PrintStream} that turns every call into one {@link #write(byte[], int, int)} or {@link
 * #text}. It uses none of the inherited machinery, which holds a monitor while it writes: a paused
 * writer would pin its carrier on Java 21.
 */
@SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
public abstract class TextStream extends PrintStream {
  protected final Charset encoding;

  protected TextStream(Charset encoding) {
    super(OutputStream.nullOutputStream(), false, encoding);
    this.encoding = encoding;
  }

  protected abstract void text(String text);

  @Override
  public abstract void write(byte[] bytes, int offset, int length);

  @Override
  public final void write(byte[] bytes) {
    write(bytes, 0, bytes.length);
  }

  @Override
  public final void write(int value) {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public final PrintStream format(String format, @Nullable Object... arguments) {
    return format(Locale.getDefault(Locale.Category.FORMAT), format, arguments);
  }

  @Override
  public final PrintStream format(
      @Nullable Locale locale, String format, @Nullable Object... arguments) {
    text(String.format(locale, format, arguments));
    return this;
  }

  @Override
  public final void println() {
    text(System.lineSeparator());
  }

  @Override
  public final void print(boolean value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(boolean value) {
    text(value + System.lineSeparator());
  }

  @Override
  public final void print(char value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(char value) {
    text(value + System.lineSeparator());
  }

  @Override
  public final void print(int value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(int value) {
    text(value + System.lineSeparator());
  }

  @Override
  public final void print(long value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(long value) {
    text(value + System.lineSeparator());
  }

  @Override
  public final void print(float value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(float value) {
    text(value + System.lineSeparator());
  }

  @Override
  public final void print(double value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(double value) {
    text(value + System.lineSeparator());
  }

  @Override
  public final void print(char[] value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(char[] value) {
    text(String.valueOf(value) + System.lineSeparator());
  }

  @Override
  public final void print(@Nullable String value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(@Nullable String value) {
    text(value + System.lineSeparator());
  }

  @Override
  public final void print(@Nullable Object value) {
    text(String.valueOf(value));
  }

  @Override
  public final void println(@Nullable Object value) {
    text(value + System.lineSeparator());
  }
}
