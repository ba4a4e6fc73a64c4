package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.FileNames;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** What this process was started with, as the bytes that the user gave. */
public final class Environment {
  /** The launcher's prefix for variables that it hides from the JVM. */
  static final String KEPT = "INTURN_KEPT_";

  private final List<String> entries = new ArrayList<>();
  private final Map<String, String> programs = new ConcurrentHashMap<>();

  /** Reads the environment. */
  public Environment() {
    List<String> raw = procList("environ");
    if (raw.isEmpty()) {
      System.getenv().forEach((name, value) -> raw.add(Bytes.encode(name + "=" + value)));
    }
    for (String entry : raw) {
      entries.add(entry.startsWith(KEPT) ? entry.substring(KEPT.length()) : entry);
    }
  }

  /** Returns the bytes of the arguments that the JVM has decoded by the locale. */
  public static List<String> arguments(String[] decoded) {
    List<String> all = procList("cmdline");
    if (all.size() > decoded.length) {
      return all.subList(all.size() - decoded.length, all.size());
    }
    return Stream.of(decoded).map(Bytes::encode).toList();
  }

  private static List<String> procList(String name) {
    try (InputStream in = new FileInputStream("/proc/self/" + name)) {
      return Bytes.splitAtNul(in.readAllBytes());
    } catch (IOException _) {
      return new ArrayList<>();
    }
  }

  /** Tells whether the launcher saw a terminal on one of the three standard descriptors. */
  public static boolean isTerminal(int descriptor) {
    return System.getProperty("inturn.terminals", "").indexOf('0' + descriptor) >= 0;
  }

  /** Tells whether standard output goes where standard error does. */
  public static boolean sharesStandardError() {
    try {
      return (isTerminal(1) && isTerminal(2))
          || Files.isSameFile(Path.of("/dev/fd/1"), Path.of("/dev/fd/2"));
    } catch (IOException _) {
      return false;
    }
  }

  /** Returns the descriptors that the launcher inherited, or none if that is unknown. */
  static BitSet inheritedDescriptors() {
    BitSet inherited = new BitSet();
    for (String number : System.getProperty("inturn.inherited", "").split(",", -1)) {
      if (!number.isEmpty()) {
        inherited.set(Integer.parseInt(number));
      }
    }
    return inherited;
  }

  /** Returns a bit for each signal that this process ignores, or all bits if that is unknown. */
  static long ignoredSignals() {
    try (InputStream in = new FileInputStream("/proc/self/status")) {
      String status = Bytes.of(in.readAllBytes());
      int start = status.indexOf("SigIgn:\t") + "SigIgn:\t".length();
      return Long.parseUnsignedLong(status, start, status.indexOf('\n', start), 16);
    } catch (IOException | NumberFormatException _) {
      return -1;
    }
  }

  List<String> entries() {
    return entries;
  }

  /** Returns the value of a variable, or the fallback if it is unset or empty. */
  public String get(String name, String fallback) {
    String prefix = name + "=";
    for (String entry : entries) {
      if (entry.startsWith(prefix) && entry.length() > prefix.length()) {
        return entry.substring(prefix.length());
      }
    }
    return fallback;
  }

  /** Tells whether bash exported a function of this name. */
  public boolean hasFunction(String name) {
    return get("BASH_FUNC_" + name + "%%", "").startsWith("()");
  }

  /** Returns the shell for scripts: bash if there is one, else sh. */
  public String shell() {
    try {
      locate("bash");
      return "bash";
    } catch (CannotRun _) {
      return new File("/bin/bash").canExecute() ? "/bin/bash" : "/bin/sh";
    }
  }

  /** Returns the file that a program's name stands for, searching the path as a shell does. */
  public String locate(String program) throws CannotRun {
    String known = programs.get(program);
    if (known != null) {
      return known;
    }
    boolean search = program.indexOf('/') < 0;
    boolean exists = false;
    for (String directory : (search ? get("PATH", "/usr/bin:/bin") : "").split(":", -1)) {
      String file = search ? (directory.isEmpty() ? "." : directory) + "/" + program : program;
      Path path = FileNames.path(file);
      if (Files.isRegularFile(path)) {
        if (Files.isExecutable(path)) {
          // Bounded, since the program may come from the inputs.
          if (programs.size() < 64) {
            programs.put(program, file);
          }
          return file;
        }
        exists = true;
      }
      exists |= !search && Files.exists(path);
    }
    boolean forShell = program.matches("cd|exit|export|source|\\.|\\w+=.*");
    String hint = forShell ? "; it is shell syntax, so quote the whole command or use --shell" : "";
    throw exists
        ? new CannotRun(program, "not an executable file", CannotRun.NOT_EXECUTABLE)
        : new CannotRun(program, "command not found" + hint, CannotRun.NOT_FOUND);
  }
}
