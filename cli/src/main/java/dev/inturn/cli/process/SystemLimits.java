package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** What Linux tells of the room for more work. Elsewhere every answer is that there is room. */
public final class SystemLimits {
  private static final long UNLIMITED = Long.MAX_VALUE;

  private SystemLimits() {}

  /** Returns the text of a file of the kernel's, which is empty if there is none. */
  static String read(String file) {
    try (InputStream in = new FileInputStream(file)) {
      return Bytes.of(in.readAllBytes());
    } catch (IOException _) {
      return "";
    }
  }

  /** Returns the number that follows a label, or the fallback if none does. */
  static long number(String text, String label, long fallback) {
    int found = text.indexOf(label);
    int start = found + label.length();
    while (found >= 0 && start < text.length() && text.charAt(start) <= ' ') {
      start++;
    }
    int end = start;
    while (found >= 0 && end < text.length() && Character.isDigit(text.charAt(end))) {
      end++;
    }
    return end == start || end - start > 18 ? fallback : Long.parseLong(text, start, end, 10);
  }

  /** Returns how many more threads and processes can start, or at least {@code wanted}. */
  public static long spareTasks(long wanted) {
    long spare = UNLIMITED;
    long limit = number(read("/proc/self/limits"), "Max processes", UNLIMITED);
    long user = number(read("/proc/self/status"), "Uid:", 0);
    // Counting the user's tasks is slow, and needless if those of all users leave enough room.
    if (user != 0 && limit - number(read("/proc/loadavg"), "/", 0) < wanted) {
      spare = limit - tasksOf(user);
    }
    return Math.min(spare, ControlGroups.OWN.spareTasks());
  }

  private static long tasksOf(long user) {
    String[] names = new File("/proc").list();
    long tasks = 0;
    for (String name : names == null ? new String[0] : names) {
      String status = Character.isDigit(name.charAt(0)) ? read("/proc/" + name + "/status") : "";
      tasks += number(status, "Uid:", -1) == user ? number(status, "Threads:", 1) : 0;
    }
    return tasks;
  }

  /** Returns the bytes that {@code ulimit -v} still allows this process. */
  public static long spareAddressSpace() {
    long limit = number(read("/proc/self/limits"), "Max address space", UNLIMITED);
    return limit - 1024 * number(read("/proc/self/status"), "VmSize:", 0);
  }

  /** Returns the bytes of memory that programs can have without swapping. */
  public static long freeMemory() {
    return Math.min(
        1024 * number(read("/proc/meminfo"), "MemAvailable:", UNLIMITED / 1024),
        ControlGroups.OWN.freeMemory());
  }

  /** Returns how many threads and processes are running or ready to, apart from the caller. */
  public static long runningTasks() {
    long inGroup = ControlGroups.OWN.runningTasks();
    return (inGroup >= 0 ? inGroup : number(read("/proc/stat"), "procs_running", 1)) - 1;
  }

  /** Returns how many pages have been swapped in, and how many out. */
  public static long[] swappedPages() {
    String counts = read("/proc/vmstat");
    return new long[] {number(counts, "pswpin", 0), number(counts, "pswpout", 0)};
  }

  /**
   * Returns how many hardware threads are in one of the masks that describe the first core's place.
   */
  public static int threadsIn(String name) {
    String mask = read("/sys/devices/system/cpu/cpu0/topology/" + name);
    return Math.max(
        1,
        mask.chars().map(digit -> Integer.bitCount(Math.max(0, Character.digit(digit, 16)))).sum());
  }

  /** Tells whether the answers are real. */
  public static boolean areKnown() {
    return !read("/proc/meminfo").isEmpty();
  }

  /** Returns the id of this process, without the classes that Java would load for it. */
  public static long processId() {
    long id = number(read("/proc/self/stat"), "", 0);
    return id > 0 ? id : ProcessHandle.current().pid();
  }

  /** Returns the niceness of this process. */
  public static int niceness() {
    String stat = read("/proc/self/stat");
    String[] fields = stat.substring(stat.lastIndexOf(')') + 1).split(" ", -1);
    return fields.length > 17 ? Integer.parseInt(fields[17]) : 0;
  }

  /** Returns the names of the programs that started this one, the nearest first. */
  public static List<String> ancestors() {
    List<String> names = new ArrayList<>();
    long pid = number(read("/proc/self/status"), "PPid:", 0);
    while (pid > 0) {
      String words = read("/proc/" + pid + "/cmdline");
      names.add(words.substring(0, Math.max(0, words.indexOf(0))));
      pid = number(read("/proc/" + pid + "/status"), "PPid:", 0);
    }
    return names;
  }
}
