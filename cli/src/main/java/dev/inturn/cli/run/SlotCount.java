package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.JobCount;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.process.SystemLimits;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;

/** Lowers the number of slots to what the limits of this process allow. */
final class SlotCount {
  /** For {@code -j0}: about what a default limit on processes allows, with a thread for each. */
  static final int MOST = 8192;

  /** For sources, the spill file, the log, and the far ends of pipes while jobs start. */
  private static final int RESERVED_DESCRIPTORS = 12;

  /** For the threads that start later: the timer, the reader, a signal's handler and Java's own. */
  private static final int RESERVED_TASKS = 10;

  /** A stack, its guard pages and the thread's buffers. */
  private static final long THREAD_BYTES = 1 << 20;

  /** So few are within any limit that lets Java start, and looking would slow every run. */
  static final int FEW = 8;

  private SlotCount() {}

  static int withinLimits(int wanted, Configuration config, Platform platform, Warnings warnings) {
    JobCount count = config.jobs().count();
    boolean asked = count != null && !count.isUnlimited();
    boolean piped = config.input().feedsJobs();
    int files = (piped ? 6 : 4) + (config.output().saving().takesOutput() ? 2 : 0);
    long spare = platform.spareDescriptors((long) wanted * files + RESERVED_DESCRIPTORS);
    if (spare < files + 2) {
      throw new CommandError("too few file descriptors to run a job; raise ulimit -n");
    }
    int slots = Math.clamp((spare - RESERVED_DESCRIPTORS) / files, 1, wanted);
    String lack = "file descriptors, so -j is lowered to " + slots + "; raise ulimit -n";
    if (slots > FEW) {
      int threads = platform.threadsPerJob() + (piped ? 1 : 0);
      // Where the choice is inturn's, there is also room for the processes that a script starts.
      int tasks = threads + (asked ? 1 : 3);
      long byTasks =
          (SystemLimits.spareTasks((long) slots * tasks + RESERVED_TASKS) - RESERVED_TASKS) / tasks;
      long byAddresses = SystemLimits.spareAddressSpace() / 2 / (threads * THREAD_BYTES);
      if (Math.min(byTasks, byAddresses) < slots) {
        slots = (int) Math.max(1, Math.min(byTasks, byAddresses));
        String which = byTasks < byAddresses ? "processes" : "addresses";
        lack =
            which
                + ", so -j is lowered to "
                + slots
                + "; raise ulimit "
                + (byTasks < byAddresses ? "-u" : "-v");
      }
    }
    if (asked && slots < wanted) {
      warnings.warn("too few " + lack);
    }
    return slots;
  }
}
