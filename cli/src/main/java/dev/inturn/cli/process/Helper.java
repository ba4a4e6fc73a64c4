package dev.inturn.cli.process;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * A program that serves the whole run, and that ends when its input does. It shares inturn's
 * terminal, so it ignores the signals that would end it before the run has ended. HUP is not among
 * them, since ssh ends its proxy by that. {@link #endAll} keeps it from outliving the run.
 */
public final class Helper {
  /** Guarded by the class. */
  private static final Set<Helper> ALL = new HashSet<>();

  private static boolean ending;

  /** Its input and output are pipes. */
  public final Process process;

  private volatile Duration patience = Duration.ZERO;
  private final Runnable afterKill;

  private Helper(Process process, Runnable afterKill) {
    this.process = process;
    this.afterKill = afterKill;
  }

  /**
   * Starts a helper.
   *
   * @param script a shell command, to which the arguments are appended
   * @param afterKill repairs what the program may leave behind if it is killed
   */
  public static synchronized Helper start(
      String script,
      List<String> arguments,
      Environment environment,
      ProcessBuilder.Redirect errors,
      Runnable afterKill)
      throws IOException {
    if (ending) {
      throw new IOException("the run has ended");
    }
    String deaf = "trap '' INT QUIT TERM USR1 USR2; " + script + " \"$@\"";
    List<String> words = new ArrayList<>(List.of(environment.shell(), "-c", deaf, "inturn"));
    words.addAll(arguments);
    Helper helper =
        new Helper(
            ProcessBuilders.of(Launch.of(words), environment).redirectError(errors).start(),
            afterKill);
    ALL.add(helper);
    return helper;
  }

  /**
   * Sets how long it has to exit after the end of its input. Until it is at work, it has no time.
   */
  public void allow(Duration time) {
    patience = time;
  }

  /** Ends every helper, and returns once they are gone. */
  public static void endAll() {
    List<Helper> helpers;
    synchronized (Helper.class) {
      ending = true;
      helpers = List.copyOf(ALL);
    }
    long start = System.nanoTime();
    // Once a helper has exited, its own programs can no longer be found.
    List<ProcessHandle> started = new ArrayList<>();
    for (Helper helper : helpers) {
      helper.process.descendants().forEach(started::add);
      // A write that is under way would hold this up.
      DaemonThreads.start(helper::closeInput);
    }
    for (Helper helper : helpers) {
      helper.awaitExit(start + helper.patience.toNanos() - System.nanoTime());
      helper.kill();
    }
    for (ProcessHandle other : started) {
      if (!carriesOtherConnections(other)) {
        other.destroyForcibly();
      }
    }
  }

  /** Tells whether {@link #endAll} has been called, so that a helper's end is no news. */
  public static synchronized boolean areEnding() {
    return ending;
  }

  private void closeInput() {
    try {
      process.getOutputStream().close();
    } catch (IOException _) {
      // It has ended already.
    }
  }

  private void awaitExit(long nanos) {
    try {
      process.waitFor(nanos, TimeUnit.NANOSECONDS);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }

  /** Ends it at once, with the programs that it has started. */
  public synchronized void kill() {
    if (process.isAlive()) {
      List<ProcessHandle> others =
          process.descendants().filter(other -> !carriesOtherConnections(other)).toList();
      process.toHandle().destroyForcibly();
      others.forEach(ProcessHandle::destroyForcibly);
      awaitExit(TimeUnit.SECONDS.toNanos(1));
      afterKill.run();
    }
  }

  /**
   * The ssh for a jump host takes none of inturn's options, so it may have become a master. Then it
   * has a socket for each of its clients, beside its own two, and it ends after the last of them.
   */
  private static boolean carriesOtherConnections(ProcessHandle process) {
    String place = "/proc/" + process.pid();
    String[] descriptors = new File(place + "/fd").list();
    if (descriptors == null || !SystemLimits.read(place + "/cmdline").contains("\0-W\0")) {
      return false;
    }
    int sockets = 0;
    for (String descriptor : descriptors) {
      try {
        sockets +=
            Files.readSymbolicLink(Path.of(place, "fd", descriptor))
                    .toString()
                    .startsWith("socket:")
                ? 1
                : 0;
      } catch (IOException _) {
        // It has just been closed.
      }
    }
    return sockets > 2;
  }
}
