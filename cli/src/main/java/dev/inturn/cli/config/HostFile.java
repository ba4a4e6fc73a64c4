package dev.inturn.cli.config;

import dev.inturn.cli.options.GnuDefaults;
import dev.inturn.cli.options.SettingsFile;
import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.ShellWords;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A file of hosts. Beside the forms of {@code -S}, a line can have a comment and MPI's {@code
 * slots=N}.
 */
final class HostFile {
  private static final Pattern SLOTS = Pattern.compile("(\\S+)\\s+slots\\s*=\\s*(\\d{1,6})");

  private HostFile() {}

  /** Reads the file that a name stands for, and refuses a line that is no host. */
  static List<SshLogin> read(String name, String usualSsh, Environment environment) {
    String file =
        switch (name) {
          case ".." -> GnuDefaults.find("sshloginfile", environment);
          case "." -> "/etc/parallel/sshloginfile";
          default ->
              name.equals("-") || Files.exists(FileNames.path(name)) || name.contains("/")
                  ? name
                  : GnuDefaults.find(name, environment);
        };
    List<SshLogin> logins = new ArrayList<>();
    SettingsFile.byNumber(file)
        .forEach(
            (number, line) -> {
              try {
                logins.add(parse(withoutComment(line), usualSsh, environment));
              } catch (CommandError e) {
                throw new CommandError(
                    InputFiles.name(file) + ", line " + number + ": " + e.getMessage());
              }
            });
    return logins;
  }

  private static String withoutComment(String line) {
    char quote = 0;
    for (int i = 1; i < line.length(); i++) {
      char c = line.charAt(i);
      if (quote == 0 && c == '#' && line.charAt(i - 1) <= ' ') {
        return line.substring(0, i).strip();
      }
      quote = quote == 0 && (c == '"' || c == '\'') ? c : c == quote ? 0 : quote;
    }
    return line;
  }

  private static SshLogin parse(String line, String usualSsh, Environment environment) {
    Matcher slots = SLOTS.matcher(line);
    SshLogin login =
        SshLogin.parse(slots.matches() ? slots.group(2) + "/" + slots.group(1) : line, usualSsh);
    String host = login.arguments().getLast();
    boolean ownCommand = !login.ssh().equals(usualSsh);
    if (host.matches(".*[=,#].*")
        || (ownCommand
            && (host.matches("\\d+")
                || !canRun(ShellWords.split(login.ssh()).getFirst(), environment)))) {
      throw new CommandError(
          "'"
              + Printable.excerpt(line)
              + "' is no host; write one on each line, as name, 4/name, name slots=4 or ssh -i key name");
    }
    return login;
  }

  /** Leaves it to the shell if the word is more than a name. */
  private static boolean canRun(String word, Environment environment) {
    try {
      return word.matches("(?s).*[=$~`].*")
          || environment.hasFunction(word)
          || !environment.locate(word).isEmpty();
    } catch (CannotRun _) {
      return false;
    }
  }
}
