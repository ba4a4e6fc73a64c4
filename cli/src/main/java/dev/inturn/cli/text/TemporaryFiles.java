package dev.inturn.cli.text;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/**
 * The names of a run's temporary files, as byte strings. They hold a part that no other run has.
 */
public final class TemporaryFiles {
  /** Where they are. */
  public final String directory;

  private final String run = Long.toString(new Random().nextLong(Long.MAX_VALUE), 36);

  /** Creates nothing yet. */
  public TemporaryFiles(String directory) {
    this.directory = directory;
  }

  /** Tells whether files can be made in the directory. */
  public boolean canBeMade() {
    Path path = FileNames.path(directory);
    return Files.isDirectory(path) && Files.isWritable(path);
  }

  /** Returns the name of the file that holds a job's block under {@code --cat}. */
  public String block(long job) {
    // The job may run in another directory.
    String here =
        directory.startsWith("/") ? "" : Bytes.encode(System.getProperty("user.dir")) + "/";
    return here + directory + "/inturn-" + run + "-" + job;
  }

  /** Returns the name of the file that holds a job's output under {@code --files}. */
  public String output(long job) {
    return directory + "/par" + run + "-" + job + ".par";
  }

  /** Removes one of these files, if it is there. */
  public static void remove(String name) {
    try {
      Files.deleteIfExists(FileNames.path(name));
    } catch (IOException _) {
      // It only takes up room.
    }
  }
}
