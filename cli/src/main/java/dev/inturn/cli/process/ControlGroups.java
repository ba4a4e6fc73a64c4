package dev.inturn.cli.process;

import static dev.inturn.cli.process.SystemLimits.number;
import static dev.inturn.cli.process.SystemLimits.read;

import java.io.File;
import java.util.ArrayList;
import java.util.List;

/** The limits that Linux's control groups, of version 1 or 2, put on this process. */
final class ControlGroups {
  static final ControlGroups OWN = new ControlGroups("");

  private static final long UNLIMITED = Long.MAX_VALUE;

  private final String root;

  /** Takes the directory that holds {@code proc} and {@code sys}. */
  ControlGroups(String root) {
    this.root = root;
  }

  /** Returns the directories of this process's groups for a controller, the innermost first. */
  private List<String> groups(String controller) {
    List<String> directories = new ArrayList<>();
    for (String line : read(root + "/proc/self/cgroup").split("\n", -1)) {
      String[] fields = line.split(":", 3);
      if (fields.length == 3
          && (fields[1].isEmpty() || List.of(fields[1].split(",", -1)).contains(controller))) {
        String mount = root + "/sys/fs/cgroup/" + (fields[1].isEmpty() ? "" : controller);
        // A container may see only its own group, at the top.
        for (String group = fields[2] + "/"; group.contains("/"); ) {
          group = group.substring(0, group.lastIndexOf('/'));
          directories.add(mount + group + "/");
        }
      }
    }
    return directories;
  }

  long spareTasks() {
    long spare = UNLIMITED;
    for (String group : groups("pids")) {
      spare =
          Math.min(spare, value(group + "pids.max", UNLIMITED) - value(group + "pids.current", 0));
    }
    return spare;
  }

  /** Cached files count as free, as they do for the whole machine. */
  long freeMemory() {
    long free = UNLIMITED;
    for (String group : groups("memory")) {
      long limit =
          Math.min(
              value(group + "memory.max", UNLIMITED),
              value(group + "memory.limit_in_bytes", UNLIMITED));
      if (limit < UNLIMITED) {
        long used = value(group + "memory.current", value(group + "memory.usage_in_bytes", 0));
        String counts = "\n" + read(group + "memory.stat");
        for (String cache : List.of("active_file", "inactive_file")) {
          used -= number(counts, "\ntotal_" + cache, number(counts, "\n" + cache, 0));
        }
        free = Math.min(free, Math.max(0, limit - Math.max(0, used)));
      }
    }
    return free;
  }

  /**
   * Counts the running threads of the innermost group whose processors are limited. Returns -1 if
   * none is.
   */
  long runningTasks() {
    for (String group : groups("cpu")) {
      if (value(group + "cpu.max", value(group + "cpu.cfs_quota_us", 0)) > 0) {
        return runningIn(new File(group));
      }
    }
    String all = read(root + "/sys/devices/system/cpu/online");
    for (String group : groups("cpuset")) {
      String own = read(group + "cpuset.cpus");
      if (!own.isBlank() && !all.isBlank() && !own.equals(all)) {
        return runningIn(new File(group));
      }
    }
    return -1;
  }

  private long runningIn(File group) {
    long running = 0;
    for (String thread :
        (read(group + "/cgroup.threads") + read(group + "/tasks")).split("\n", -1)) {
      String stat = thread.isEmpty() ? "" : read(root + "/proc/" + thread + "/stat");
      running += stat.startsWith(") R", stat.lastIndexOf(')')) ? 1 : 0;
    }
    File[] inner = group.listFiles(File::isDirectory);
    for (File each : inner == null ? new File[0] : inner) {
      running += runningIn(each);
    }
    return running;
  }

  private static long value(String file, long fallback) {
    return number(read(file), "", fallback);
  }
}
