package dev.inturn.cli.joblog;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Appends to a job log, and knows where the log ends. Guarded by itself. */
final class LogWriter {
  private final String name;
  private OutputStream out = OutputStream.nullOutputStream();
  private long length;
  private String lastLine = "";
  private boolean failed;

  LogWriter(String name) {
    this.name = name;
  }

  /** Notes a line that is in the file and stays there. */
  synchronized void keep(String line, long end) {
    lastLine = line;
    length = end;
  }

  /** Returns the mark of the log as it stands. */
  synchronized LogMark mark() {
    return LogMark.of(name, length, lastLine);
  }

  /**
   * Opens the file, and cuts off whatever follows the lines that are kept.
   *
   * @param shared whether the file is only appended to, perhaps by several runs at once
   * @return whether it is a regular file that no other run is using
   */
  synchronized boolean openFile(boolean shared) {
    try {
      Path path = FileNames.path(name);
      FileChannel file =
          FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      boolean own = !shared && Files.isRegularFile(path);
      if (own && isInUse(file)) {
        throw new CommandError("the job log " + name + " is in use by another run");
      } else if (own) {
        file.truncate(length);
      }
      open(Channels.newOutputStream(file), !shared);
      return own;
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  synchronized void open(OutputStream stream, boolean withHeader) {
    out = stream;
    if (length == 0 && withHeader) {
      append(LogLine.HEADER);
    }
  }

  /** Takes a lock that lasts as long as the process. */
  private static boolean isInUse(FileChannel file) {
    try {
      return file.tryLock() == null;
    } catch (IOException _) {
      // Some network file systems have no locks.
      return false;
    }
  }

  /** Writes a line. After a failure it writes nothing, since only the last line may be torn. */
  synchronized boolean append(String text) {
    if (failed) {
      return false;
    }
    String line = text + "\n";
    try {
      out.write(Bytes.toArray(line));
    } catch (IOException e) {
      failed = true;
      throw unwritable(e);
    }
    keep(line, length + line.length());
    return true;
  }

  private CommandError unwritable(IOException cause) {
    return new CommandError("cannot write the job log " + name, cause);
  }
}
