package dev.inturn.cli.joblog;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.text.Bytes;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The jobs in the store of an earlier run. A job counts only if its checksum is right, its file
 * names a place in this very log, and the log does not have it already.
 */
final class StoredJobs {
  private final String logName;
  private final List<StoreFile> files = new ArrayList<>();
  private final Map<StoreFile, LogMark> marks = new HashMap<>();
  private final Set<Long> markedLengths = new HashSet<>();
  private final Set<LogMark> marksOfLog = new HashSet<>();

  /** By their lines without the number, which a run that prints them may change. */
  private final Map<LogLine, Deque<StoredJob>> unlogged = new HashMap<>();

  private final Map<String, TreeMap<Long, StoredJob>> byCommand = new HashMap<>();

  StoredJobs(String logName) {
    this.logName = logName;
  }

  /** Reads as much of a file as is whole. */
  void read(Path path) {
    StoreFile file = new StoreFile(path);
    files.add(file);
    try (InputStream in = new BufferedInputStream(Files.newInputStream(path))) {
      LogMark mark = StoreFormat.readHeader(in);
      if (mark != null) {
        marks.put(file, mark);
        markedLengths.add(mark.length());
        readJobs(in, file, StoreFormat.header(mark).length);
      }
    } catch (IOException _) {
      // The jobs in the rest of it run again.
    }
  }

  private void readJobs(InputStream in, StoreFile file, long firstPosition) throws IOException {
    CRC32C checksum = new CRC32C();
    long start = firstPosition;
    long position = start;
    LogLine line = null;
    for (StoreFormat.Piece piece = StoreFormat.read(in);
        piece != null;
        piece = StoreFormat.read(in)) {
      position += piece.size();
      if (piece.kind() != StoreFormat.CHECKSUM) {
        checksum.update(StoreFormat.start(piece.kind(), piece.bytes().length));
        checksum.update(piece.bytes());
        line = piece.kind() == StoreFormat.LINE ? LogLine.parse(Bytes.of(piece.bytes())) : null;
      } else if (line != null && Bytes.of(piece.bytes()).equals(checksum.getValue() + "\n")) {
        unlogged
            .computeIfAbsent(line.numbered(0), _ -> new ArrayDeque<>(1))
            .add(new StoredJob(line, file, start));
        checksum.reset();
        start = position;
      } else {
        return;
      }
    }
  }

  /** Takes a line of the log, after all files have been read. */
  void seen(@Nullable LogLine line, String raw, long end) {
    if (markedLengths.contains(end)) {
      marksOfLog.add(LogMark.of(logName, end, raw));
    }
    Deque<StoredJob> same =
        line == null || unlogged.isEmpty() ? null : unlogged.get(line.numbered(0));
    if (same != null) {
      same.poll();
    }
  }

  /** Keeps the jobs that count, after the whole log has been seen. */
  void index(boolean dropsFailed) {
    for (Deque<StoredJob> jobs : unlogged.values()) {
      for (StoredJob job : jobs) {
        if (marksOfLog.contains(marks.get(job.file))
            && !(dropsFailed && job.line.failed())
            && byCommand
                    .computeIfAbsent(job.line.command(), _ -> new TreeMap<>())
                    .putIfAbsent(job.line.sequence(), job)
                == null) {
          job.file.retain();
        }
      }
    }
    unlogged.clear();
  }

  List<StoreFile> files() {
    return files;
  }

  boolean isEmpty() {
    return byCommand.isEmpty();
  }

  /**
   * Takes the stored job for a job of this run. Of equal commands it prefers the one with the same
   * number, and never takes a later one, whose own job may still come.
   */
  @Nullable StoredJob claim(CommandJob job, String command, boolean byNumber) {
    TreeMap<Long, StoredJob> candidates = byCommand.get(command);
    if (candidates == null) {
      return null;
    }
    long own = job.binding.sequence();
    Long number = candidates.floorKey(own);
    StoredJob found = number == null || (byNumber && number != own) ? null : candidates.get(number);
    if (found == null || found.line.sent() != job.sent()) {
      return null;
    }
    candidates.remove(number);
    if (candidates.isEmpty()) {
      byCommand.remove(command);
    }
    return found;
  }
}
