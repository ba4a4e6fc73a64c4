package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.ShellWords;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** What this process was started with, as the bytes that the user gave. */
public final class Environment {
  /** The launcher's prefix for the caller's values of variables that it, bash or Java change. */
  static final String KEPT = "INTURN_KEPT_";

  /** What stands around the name of an exported function: in GNU's bash, Red Hat's and Apple's. */
  private static final List<List<String>> FUNCTION_FORMS =
      List.of(
          List.of("BASH_FUNC_", "%%"), List.of("BASH_FUNC_", "()"), List.of("__BASH_FUNC<", ">()"));

  private final List<String> entries = new ArrayList<>();
  private final List<String> restored = new ArrayList<>();
  private final Set<String> removed = new HashSet<>();
  private final Map<String, Boolean> directlyExecutable = new ConcurrentHashMap<>();
  private final Map<String, String> programs = new ConcurrentHashMap<>();

  /** Reads the environment. */
  public Environment() {
    List<String> raw = procList("environ");
    if (raw.isEmpty()) {
      System.getenv().forEach((name, value) -> raw.add(Bytes.encode(name + "=" + value)));
    }
    Collections.addAll(removed, System.getProperty("inturn.changed", "").split(",", -1));
    for (String entry : raw) {
      if (entry.startsWith(KEPT)) {
        restored.add(entry.substring(KEPT.length()));
        removed.add(name(restored.getLast()));
      }
    }
    for (String entry : raw) {
      if (!entry.startsWith(KEPT) && !removed.contains(name(entry))) {
        entries.add(entry);
      }
    }
    entries.addAll(restored);
  }

  /** Takes entries of the form {@code NAME=value} in place of the real ones. */
  public Environment(List<String> entries) {
    this.entries.addAll(entries);
  }

  /** Returns the name in an entry of the form {@code NAME=value}. */
  public static String name(String entry) {
    int equals = entry.indexOf('=');
    return equals < 0 ? entry : entry.substring(0, equals);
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
    return Bytes.splitAtNul(Bytes.toArray(SystemLimits.read("/proc/self/" + name)));
  }

  /** Tells whether the launcher saw a terminal on one of the three standard descriptors. */
  public static boolean isTerminal(int descriptor) {
    return System.getProperty("inturn.terminals", "").indexOf('0' + descriptor) >= 0;
  }

  /** Tells whether this process has a controlling terminal. */
  public static boolean hasTerminal() {
    try (var _ = new FileInputStream("/dev/tty")) {
      return true;
    } catch (IOException _) {
      return false;
    }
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
    String status = SystemLimits.read("/proc/self/status");
    int label = status.indexOf("SigIgn:\t");
    int start = label + "SigIgn:\t".length();
    return label < 0 ? -1 : Long.parseUnsignedLong(status, start, status.indexOf('\n', start), 16);
  }

  /** Returns the caller's variables, each as {@code NAME=value}. */
  public List<String> entries() {
    return entries;
  }

  /** Returns the names under which this process has other values than the caller had. */
  Set<String> removed() {
    return removed;
  }

  /** Returns the caller's entries for those names. */
  List<String> restored() {
    return restored;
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
    for (List<String> form : FUNCTION_FORMS) {
      if (get(form.get(0) + name + form.get(1), "").startsWith("()")) {
        return true;
      }
    }
    return false;
  }

  /** Returns an entry for each exported function in each form, so that any bash finds it. */
  public List<String> functions() {
    Map<String, String> bodies = new LinkedHashMap<>();
    for (String entry : entries) {
      String name = name(entry);
      for (List<String> form : FUNCTION_FORMS) {
        if (name.startsWith(form.get(0)) && name.endsWith(form.get(1))) {
          int end = name.length() - form.get(1).length();
          bodies.putIfAbsent(
              name.substring(form.get(0).length(), end), entry.substring(name.length()));
        }
      }
    }
    List<String> functions = new ArrayList<>();
    bodies.forEach(
        (name, body) ->
            FUNCTION_FORMS.forEach(form -> functions.add(form.get(0) + name + form.get(1) + body)));
    return functions;
  }

  /** Tells whether a function was exported in a form that only some builds of bash read. */
  public boolean hasVendorFunction() {
    for (String entry : entries) {
      if (entry.contains("BASH_FUNC") && name(entry).endsWith("()")) {
        return true;
      }
    }
    return false;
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
    throw exists
        ? new CannotRun(program, "not an executable file", CannotRun.NOT_EXECUTABLE)
        : new CannotRun(program, "command not found" + advice(program), CannotRun.NOT_FOUND);
  }

  /** Tells whether the kernel can start a program by itself: a binary, or a script with #!. */
  public boolean isDirectlyExecutable(String program) throws CannotRun {
    String file = locate(program);
    Boolean known = directlyExecutable.get(file);
    if (known == null) {
      try (InputStream in = Files.newInputStream(FileNames.path(file))) {
        known = List.of("#!", "\177E").contains(Bytes.of(in.readNBytes(2)));
      } catch (IOException _) {
        known = false;
      }
      if (programs.containsKey(program)) {
        directlyExecutable.put(file, known);
      }
    }
    return known;
  }

  private static String advice(String program) {
    if (program.equals("eval") || program.matches("(?s)[^\\s=]+\\s.*")) {
      return "; to run each input as a script, give inturn no command, as in: inturn ::: 'echo a'";
    }
    return ShellWords.isBuiltin(program) || program.matches("(?s)\\w+=.*")
        ? "; it is shell syntax, so quote the whole command or use --shell"
        : "";
  }
}
