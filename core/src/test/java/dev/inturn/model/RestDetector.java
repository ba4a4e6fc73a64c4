package dev.inturn.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * Tells when every thread of the engine sleeps, and none is about to wake. Java reports a thread as
 * waiting until it has got a core again, so this asks Linux too, which knows at once.
 *
 * <p>It watches the threads whose names begin with "inturn". A new thread has the name of its
 * creator at first, so the thread that makes the steps must have such a name too.
 */
final class RestDetector {
  private static final String WATCHED = "inturn";
  private static final String RIG = WATCHED + "-rig";
  private static final File TASKS = new File("/proc/self/task");

  private final Set<String> ignored = new HashSet<>();
  private final byte[] buffer = new byte[4096];

  /** For the thread that makes the steps. */
  RestDetector() {
    try {
      ignored.add(Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName().toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static boolean isAvailable() {
    return TASKS.isDirectory();
  }

  static Thread newThread(Runnable body) {
    Thread thread = new Thread(body, RIG);
    thread.setDaemon(true);
    return thread;
  }

  /** Returns when two looks in a row find all asleep, and none has been switched to in between. */
  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the yield.
  void await() {
    long giveUpAt = System.nanoTime() + SECONDS.toNanos(20);
    for (String before = null; System.nanoTime() - giveUpAt < 0; Thread.yield()) {
      String now = allWaitWithoutTime() ? switchesIfAllSleep() : null;
      if (now != null && now.equals(before)) {
        return;
      }
      before = now;
    }
    throw new AssertionError("the engine does not come to rest");
  }

  /** Only an idle worker and the threads that all runs share may wait with a time limit. */
  private static boolean allWaitWithoutTime() {
    Thread[] threads = new Thread[2 * Thread.activeCount() + 8];
    return Arrays.stream(threads, 0, Thread.enumerate(threads))
        .filter(thread -> thread.getName().startsWith(WATCHED) && thread != Thread.currentThread())
        .allMatch(
            thread ->
                switch (thread.getState()) {
                  case WAITING -> true;
                  case TIMED_WAITING -> !thread.getName().equals(RIG) || isIdleWorker(thread);
                  default -> false;
                });
  }

  private static boolean isIdleWorker(Thread thread) {
    Object blocker = LockSupport.getBlocker(thread);
    return blocker != null && blocker.getClass().getSimpleName().equals("WorkerPool");
  }

  private String switchesIfAllSleep() {
    StringBuilder switches = new StringBuilder();
    for (String task : TASKS.list()) {
      String status = ignored.contains(task) ? "" : statusOf(task);
      if (status == null) {
        return null;
      } else if (!status.startsWith("Name:\t" + WATCHED)) {
        ignored.add(task);
      } else if (status.contains("State:\tS")) {
        switches.append(task).append(status, status.indexOf("voluntary_ctxt"), status.length());
      } else {
        return null;
      }
    }
    return switches.toString();
  }

  /** Returns null for a thread that has just ended. */
  private String statusOf(String task) {
    try (FileInputStream in = new FileInputStream(new File(TASKS, task + "/status"))) {
      return new String(buffer, 0, in.readNBytes(buffer, 0, buffer.length), ISO_8859_1);
    } catch (IOException ended) {
      return null;
    }
  }
}
