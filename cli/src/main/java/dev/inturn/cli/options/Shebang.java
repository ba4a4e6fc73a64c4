package dev.inturn.cli.options;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.ShellWords;
import java.util.List;

/** Rewrites the arguments that the kernel passes for a script whose first line names inturn. */
final class Shebang {
  private Shebang() {}

  /**
   * The kernel passes the rest of that line as one word, then the script's name, then its
   * arguments.
   */
  static List<String> expand(List<String> arguments) {
    if (arguments.isEmpty()
        || !(arguments.getFirst().startsWith("--sheb")
            || arguments.getFirst().startsWith("--hashb"))) {
      return arguments;
    }
    List<String> line = ShellWords.split(arguments.getFirst());
    String name = line.removeFirst();
    Option option = Option.spelled(name);
    List<String> rest = arguments.subList(1, arguments.size());
    if (option == null) {
      return arguments;
    } else if (rest.isEmpty() || (option == Option.SHEBANG_WRAP && line.isEmpty())) {
      throw new CommandError(
          name + " belongs in the first line of a script, right after the path of inturn");
    } else if (arguments
        .getFirst()
        .replaceAll("\\\\.|'[^']*'|\"[^\"$`]*\"", "")
        .matches("(?s).*[|&;<>$`*?~].*")) {
      throw new CommandError(
          name
              + ": no shell reads the script's first line, so put its shell syntax in single quotes");
    }
    if (option == Option.SHEBANG) {
      line.addAll(0, List.of("--skip-first-line", "-a", rest.getLast()));
      line.addAll(rest.subList(0, rest.size() - 1));
      return line;
    }
    boolean takesFiles = line.contains("--pipe");
    line.add(rest.getFirst());
    if (rest.size() > 1) {
      line.add(takesFiles ? "::::" : ":::");
      line.addAll(rest.subList(1, rest.size()));
    }
    return line;
  }
}
