package dev.inturn.cli.joblog;

import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/*
 * Each job that is not the oldest has its output copied as it prints. A thread saves the copy of
 * every job that has ended and is still waiting for its turn after most of a second, or at once if the run is being ended. Once a job is
 * in the log its copy is dropped, and a file is deleted when all of its jobs are. So a run whose
 * jobs keep pace never touches the disk.
 *
 * Lock order: an OutputCopy, this class, a StoreFile or the LogWriter.
 */
/** The directory beside a job log that keeps finished jobs which are waiting for their turn. */
public final class Store implements JobObserver {
  private static final Duration INTERVAL = Duration.ofMillis(100);
  private static final long WAIT_NANOS = 700_000_000;
  private static final long MEMORY_BYTES = 16 << 20;
  private static final long SHARED_FILE_BYTES = 8 << 20;
  private static final String FILE_NAME = "[0-9]{1,18}\\.jobs";

  private final String logName;
  private final String name;
  private final LogWriter log;
  private final Function<EndedJob, LogLine> lines;
  private final AbruptEnd abruptEnd;
  private final Warnings warnings;
  private final Map<CommandJob, OutputCopy> copies = new ConcurrentHashMap<>();
  private final Queue<OutputCopy> undelivered = new ConcurrentLinkedQueue<>();
  private final Queue<EndedJob> waiting = new ConcurrentLinkedQueue<>();
  private final AtomicLong inMemory = new AtomicLong();
  private final StoredJobs earlier;
  private boolean owned;
  private volatile boolean saves;

  // Guarded by this.
  private long lastNumber;
  private @Nullable StoreFile shared;

  Store(
      String logName,
      LogWriter log,
      Function<EndedJob, LogLine> lines,
      AbruptEnd abruptEnd,
      Warnings warnings) {
    this.logName = logName;
    this.name = logName + ".store";
    this.log = log;
    this.lines = lines;
    this.abruptEnd = abruptEnd;
    this.warnings = warnings;
    this.earlier = new StoredJobs(logName);
  }

  /** Tells whether the directory is there, and is no link and nobody else's. */
  private boolean isOurs() {
    Path directory = FileNames.path(name);
    try {
      return Files.isDirectory(directory, LinkOption.NOFOLLOW_LINKS)
          && Files.getOwner(directory).equals(Files.getOwner(FileNames.path(logName)));
    } catch (IOException _) {
      return false;
    }
  }

  /** Lists the store's own files. Any others in its directory are never touched. */
  private List<Path> files() {
    if (!isOurs()) {
      return List.of();
    }
    try (Stream<Path> all = Files.list(FileNames.path(name))) {
      return all.filter(
              path ->
                  String.valueOf(path.getFileName()).matches(FILE_NAME)
                      && Files.isRegularFile(path))
          .toList();
    } catch (IOException | UncheckedIOException _) {
      return List.of();
    }
  }

  /** Reads what an earlier run has left. */
  StoredJobs load() {
    files().forEach(earlier::read);
    return earlier;
  }

  /** Takes over the directory, once the log is locked, and deletes what is of no use. */
  void open(boolean savesJobs) {
    owned = true;
    if (earlier.isEmpty()) {
      clear();
    } else {
      earlier.files().forEach(StoreFile::deleteIfUnused);
    }
    saves = savesJobs;
    if (savesJobs) {
      DaemonThreads.repeat(INTERVAL, this::saveThoseWaiting);
    }
  }

  boolean hasEarlierJobs() {
    return !earlier.isEmpty();
  }

  @Nullable StoredJob claim(CommandJob job, String command, boolean byNumber) {
    StoredJob stored = earlier.claim(job, command, byNumber);
    if (stored != null) {
      copies.put(job, new OutputCopy(this, stored));
    }
    return stored;
  }

  @Override
  public void queued(CommandJob job) {
    if (saves) {
      undelivered.add(copies.computeIfAbsent(job, _ -> new OutputCopy(this, null)));
    }
  }

  /** Returns what must get a job's output too, if anything. */
  public @Nullable OutputCopy copyOf(CommandJob job) {
    return saves ? copies.get(job) : null;
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isOldest(OutputCopy copy) {
    return undelivered.peek() == copy;
  }

  @Override
  public void ended(EndedJob ended) {
    OutputCopy copy = copyOf(ended.job());
    if (copy != null && !isOldest(copy)) {
      waiting.add(ended);
    }
  }

  private void saveThoseWaiting() {
    try {
      for (Iterator<EndedJob> each = waiting.iterator(); saves && each.hasNext(); ) {
        EndedJob ended = each.next();
        OutputCopy copy = copies.get(ended.job());
        if (copy == null) {
          each.remove();
        } else if (System.nanoTime() - ended.endedAt() < WAIT_NANOS && !abruptEnd.hasCome()) {
          return;
        } else if (abruptEnd.believes(ended)) {
          copy.save(lines.apply(ended));
          each.remove();
        }
      }
    } catch (IOException e) {
      giveUp(e);
    }
  }

  @Override
  public void recorded(EndedJob ended) {
    undelivered.poll();
  }

  /** Returns the line that a stored job must have in the log, by which a later run knows it. */
  @Nullable LogLine lineOf(CommandJob job) {
    OutputCopy copy = copies.get(job);
    return copy == null ? null : copy.seal();
  }

  /** Drops a job that is in the log. */
  void forget(CommandJob job) {
    OutputCopy copy = copies.remove(job);
    if (copy != null) {
      copy.drop();
    }
  }

  /** Counts bytes that copies hold, and tells whether all of them are within the budget. */
  boolean holdInMemory(long bytes) {
    return inMemory.addAndGet(bytes) <= MEMORY_BYTES;
  }

  /** Returns a new file that counts the caller as its user. */
  synchronized StoreFile newFile() throws IOException {
    if (!saves) {
      throw new IOException("the store is closed");
    } else if (!isOurs()) {
      Files.createDirectory(
          FileNames.path(name),
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }
    Path path;
    do {
      path = FileNames.path(name + "/" + ++lastNumber + ".jobs");
    } while (Files.exists(path, LinkOption.NOFOLLOW_LINKS));
    StoreFile file = StoreFile.create(path, log.mark());
    file.retain();
    return file;
  }

  /** Returns the file for small jobs, which counts the caller as a user. */
  synchronized StoreFile sharedFile() throws IOException {
    if (shared != null && shared.size() < SHARED_FILE_BYTES && shared.retain()) {
      return shared;
    } else if (shared != null) {
      shared.close();
    }
    shared = newFile();
    return shared;
  }

  void giveUp(IOException cause) {
    if (saves) {
      saves = false;
      String reason =
          cause instanceof FileAlreadyExistsException
              ? "something else has that name"
              : CommandError.reason(cause);
      warnings.warn(
          "store",
          "cannot keep finished jobs in "
              + name
              + " ("
              + reason
              + "); after a kill they would run again");
    }
  }

  /** Ends the run's use of the store. After a complete run nothing in it is needed. */
  public void finish(boolean complete) {
    if (abruptEnd.hasCome()) {
      saveThoseWaiting();
    }
    synchronized (this) {
      saves = false;
    }
    if (owned
        && (complete
            || (earlier.isEmpty()
                && copies.values().stream().allMatch(copy -> copy.seal() == null)))) {
      clear();
    }
  }

  private void clear() {
    files().forEach(path -> new StoreFile(path).deleteIfUnused());
    try {
      if (isOurs()) {
        Files.delete(FileNames.path(name));
      }
    } catch (IOException _) {
      // Other files are in it.
    }
  }
}
