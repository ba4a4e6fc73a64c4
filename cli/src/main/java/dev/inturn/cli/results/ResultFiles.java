package dev.inturn.cli.results;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.TemporaryFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;

/** The files that take the jobs' output. A job's number is written last, and marks it as done. */
public final class ResultFiles implements JobObserver {
  private final @Nullable ResultPaths paths;
  private final TemporaryFiles temporary;

  /**
   * The open files of one attempt.
   *
   * @param err null if standard error is printed as usual
   * @param name the name of the file for standard output
   */
  public record Open(OutputStream out, @Nullable OutputStream err, String name)
      implements Closeable {
    @Override
    public void close() throws IOException {
      try (err) {
        out.close();
      }
    }
  }

  /** Without paths, standard output goes to a new file in the temporary directory. */
  public ResultFiles(@Nullable ResultPaths paths, TemporaryFiles temporary) {
    this.paths = paths;
    this.temporary = temporary;
  }

  /** Tells whether an earlier run has left all files of a job. */
  public boolean isDone(CommandJob job) {
    return paths != null
        && !paths.isShared(job)
        && Files.exists(FileNames.path(paths.of(job, 1).sequence()));
  }

  /** Creates or empties a job's files. */
  public Open open(StartedJob started) {
    ResultPaths.Names names = paths == null ? null : paths.of(started.job(), started.slot());
    String name = names == null ? temporary.output(started.job().position) : names.stdout();
    try {
      Path path = FileNames.path(name);
      if (names == null) {
        Files.deleteIfExists(path);
        Files.createFile(
            path,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        return new Open(Files.newOutputStream(path), null, name);
      }
      Path directory = path.getParent();
      if (directory != null && !Files.isDirectory(directory)) {
        Files.createDirectories(directory);
      }
      Files.deleteIfExists(FileNames.path(names.sequence()));
      return new Open(
          Files.newOutputStream(path), Files.newOutputStream(FileNames.path(names.stderr())), name);
    } catch (IOException e) {
      throw new CommandError("cannot write " + name, e);
    }
  }

  @Override
  public void recorded(EndedJob ended) {
    if (paths != null) {
      String name = paths.of(ended.job(), ended.start().slot()).sequence();
      try {
        Files.write(FileNames.path(name), Bytes.toArray(Long.toString(ended.job().number())));
      } catch (IOException e) {
        throw new CommandError("cannot write " + name, e);
      }
    }
  }
}
