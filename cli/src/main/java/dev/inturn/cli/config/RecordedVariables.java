package dev.inturn.cli.config;

import dev.inturn.cli.options.GnuDefaults;
import dev.inturn.cli.options.SettingsFile;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** The file of {@code --record-env}, which names the variables that {@code --env _} leaves out. */
public final class RecordedVariables {
  private static final String FILE = "ignored_vars";

  private RecordedVariables() {}

  /** Writes the names of all variables. */
  public static void record(Environment environment) {
    String directory = GnuDefaults.directory(environment);
    String file = directory + "/" + FILE;
    try {
      Files.createDirectories(FileNames.path(directory));
      Files.write(
          FileNames.path(file), Bytes.toArray(String.join("\n", names(environment)) + "\n"));
    } catch (IOException e) {
      throw new CommandError("cannot write " + file, e);
    }
  }

  /** Returns the names of the variables that are not in the file. */
  static List<String> others(Environment environment) {
    String file = GnuDefaults.find(FILE, environment);
    if (!Files.exists(FileNames.path(file))) {
      throw new CommandError("--env _ needs " + file + "; make it with --record-env");
    }
    List<String> names = names(environment);
    names.removeAll(SettingsFile.lines(file));
    names.remove("PARALLEL_ENV");
    return names;
  }

  private static List<String> names(Environment environment) {
    List<String> names = new ArrayList<>();
    environment.entries().forEach(entry -> names.add(Environment.name(entry)));
    return names;
  }
}
