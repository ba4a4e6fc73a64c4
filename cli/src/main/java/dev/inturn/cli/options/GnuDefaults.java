package dev.inturn.cli.options;

import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.ShellWords;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** The arguments that GNU parallel takes from its files and from {@code $PARALLEL}. */
public final class GnuDefaults {
  private GnuDefaults() {}

  /** Returns a list of words for each place, those that count least first. */
  static List<List<String>> read(CommandLine given, Environment environment) {
    List<List<String>> lists = new ArrayList<>();
    if (given.has(Option.PLAIN)) {
      return lists;
    }
    List<String> files = new ArrayList<>();
    for (OptionValue profile : given.values(Option.PROFILE)) {
      String file = exists(profile.text()) ? profile.text() : find(profile.text(), environment);
      if (!exists(file)) {
        throw profile.isNot("a file, or the name of one in ~/.parallel");
      }
      files.add(file);
    }
    if (files.isEmpty()) {
      String older = environment.get("HOME", "") + "/.parallelrc";
      files.addAll(List.of("/etc/parallel/config", find("config", environment), older));
    }
    for (String file : files) {
      if (exists(file)) {
        lists.add(ShellWords.split(String.join("\n", SettingsFile.lines(file))));
      }
    }
    lists.add(ShellWords.split(environment.get("PARALLEL", "")));
    return lists;
  }

  /** Returns the path of a file in the user's directory of settings for GNU parallel. */
  public static String find(String name, Environment environment) {
    for (String directory : directories(environment)) {
      if (exists(directory + "/" + name)) {
        return directory + "/" + name;
      }
    }
    return directories(environment).getLast() + "/" + name;
  }

  /** Returns the directory for a new file of settings. */
  public static String directory(Environment environment) {
    return directories(environment).stream()
        .filter(directory -> Files.isDirectory(FileNames.path(directory)))
        .findFirst()
        .orElse(environment.get("PARALLEL_HOME", directories(environment).getLast()));
  }

  private static List<String> directories(Environment environment) {
    String home = environment.get("HOME", "");
    String usual = home + "/.parallel";
    return List.of(
        environment.get("PARALLEL_HOME", usual),
        environment.get("XDG_CONFIG_HOME", home + "/.config") + "/parallel",
        usual);
  }

  private static boolean exists(String file) {
    return Files.isRegularFile(FileNames.path(file));
  }
}
