package dev.inturn.cli.joblog;

import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The files of a store. The format is a released one: see docs/job-log.md before changing anything
 * here.
 */
final class StoreFormat {
  static final char OUTPUT = 'o';
  static final char ERROR = 'e';
  static final char LINE = 'l';
  static final char CHECKSUM = 'c';

  /** No record is longer. */
  private static final int LONGEST = 16 << 20;

  private static final Pattern HEADER = Pattern.compile("inturn-store 1 (\\d{1,18}) (\\d{1,10})");

  /** One record. */
  @SuppressWarnings("ArrayRecordComponent") // Pieces are never compared.
  record Piece(char kind, byte[] bytes) {
    long size() {
      return start(kind, bytes.length).length + (long) bytes.length;
    }
  }

  private StoreFormat() {}

  static byte[] header(LogMark mark) {
    return Bytes.toArray("inturn-store 1 " + mark.length() + " " + mark.checksum() + "\n");
  }

  /** Returns the mark in a file's first line, or null if the file is of another kind. */
  static @Nullable LogMark readHeader(InputStream in) throws IOException {
    String line = readLine(in);
    Matcher header = HEADER.matcher(line);
    LogMark mark =
        header.matches()
            ? new LogMark(Long.parseLong(header.group(1)), Long.parseLong(header.group(2)))
            : null;
    return mark != null && header(mark).length == line.length() + 1 ? mark : null;
  }

  /** Returns what stands before a record's bytes. */
  static byte[] start(char kind, int length) {
    return Bytes.toArray(kind + " " + length + "\n");
  }

  static void write(OutputStream out, char kind, String bytes) throws IOException {
    out.write(start(kind, bytes.length()));
    out.write(Bytes.toArray(bytes));
  }

  /** Returns the next record, or null at the end of the file or of what is whole in it. */
  static @Nullable Piece read(InputStream in) throws IOException {
    String start = readLine(in);
    int length = start.length() > 2 ? OptionValue.digits(start.substring(2)) : -1;
    if (length < 0 || length > LONGEST || !start.equals(start.charAt(0) + " " + length)) {
      return null;
    }
    byte[] bytes = in.readNBytes(length);
    return bytes.length == length ? new Piece(start.charAt(0), bytes) : null;
  }

  /** Returns nothing for a line that is torn, or too long to be one of ours. */
  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int b = in.read(); b != '\n'; b = in.read()) {
      if (b < 0 || line.length() > 64) {
        return "";
      }
      line.append((char) b);
    }
    return line.toString();
  }
}
