package dev.inturn.cli.joblog;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a job log, and refuses a file that is none. */
final class LogReader {
  /** Hears of each whole line. */
  interface Listener {
    /**
     * Takes a line.
     *
     * @param job null for a header or a blank line
     * @param raw the line's bytes, with its line end
     * @param end where it ends in the file
     */
    void line(@Nullable LogLine job, String raw, long end);
  }

  private LogReader() {}

  /**
   * Reads all whole lines.
   *
   * @param needsHeader false for GNU parallel's logs, which lack it if they were only appended to
   */
  static void read(String name, boolean needsHeader, Listener listener) {
    try (InputStream in = new BufferedInputStream(Files.newInputStream(FileNames.path(name)))) {
      in.mark(256);
      checkStart(name, Bytes.of(in.readNBytes(256)), needsHeader);
      in.reset();
      readLines(name, in, listener);
    } catch (IOException e) {
      throw new CommandError("cannot read the job log " + name, e);
    }
  }

  private static void checkStart(String name, String start, boolean needsHeader) {
    for (String mark : List.of("", Bytes.BYTE_ORDER_MARK)) {
      for (String end : List.of("\n", "\r\n")) {
        String header = mark + LogLine.HEADER + end;
        // The header itself may be torn.
        if (header.startsWith(start) || start.startsWith(header)) {
          return;
        }
      }
    }
    if (!needsHeader && start.matches("(?s)\\d+\t.*")) {
      return;
    }
    String problem = " is no job log, and was left as it is; choose another file";
    if (start.contains("\0") && start.replace("\0", "").contains("Seq\tHost\t")) {
      problem = " is a job log that was saved as UTF-16 or UTF-32; save it as UTF-8";
    } else if (start.contains(LogLine.HEADER + "\r")) {
      problem = " is a job log that was saved with CR line ends; save it with LF or CRLF";
    } else if (start.matches("(?s).{0,4}Seq\\W+Host\\W+Starttime.*")) {
      problem = " is a job log whose columns are no longer the nine between tabs; restore them";
    }
    throw new CommandError(name + problem);
  }

  private static void readLines(String name, InputStream in, Listener listener) throws IOException {
    StringBuilder text = new StringBuilder();
    boolean crlf = false;
    long number = 1;
    long end = 0;
    for (int b = in.read(); b >= 0; b = in.read()) {
      text.append((char) b);
      if (b != '\n') {
        continue;
      }
      end += text.length();
      boolean hasReturn = text.length() > 1 && text.charAt(text.length() - 2) == '\r';
      crlf |= number == 1 && hasReturn;
      String content = text.substring(0, text.length() - (crlf && hasReturn ? 2 : 1));
      LogLine line = LogLine.parse(content);
      if (line == null && !content.isBlank() && !content.endsWith(LogLine.HEADER)) {
        throw new CommandError(name + ", line " + number + ": this is no line of a job log");
      }
      listener.line(line, text.toString(), end);
      text.setLength(0);
      number++;
    }
  }
}
