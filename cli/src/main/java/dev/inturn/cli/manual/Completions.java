package dev.inturn.cli.manual;

import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionDefinition;
import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.Resources;
import java.util.StringJoiner;

/** The completion scripts for bash, zsh and fish. */
final class Completions {
  private Completions() {}

  static String bash() {
    StringJoiner all = new StringJoiner(" ");
    StringJoiner valued = new StringJoiner(" ");
    StringBuilder letters = new StringBuilder();
    StringBuilder cases = new StringBuilder();
    for (Option option : Option.values()) {
      OptionDefinition definition = option.definition;
      for (String spelling : definition.spellings) {
        all.add(spelling);
        if (needsValue(definition)) {
          valued.add(spelling);
        } else if (spelling.length() == 2) {
          letters.append(spelling.charAt(1));
        }
      }
      String action =
          switch (definition.completion) {
            case DIRECTORY -> "-d";
            case HOST -> "-A hostname";
            case VARIABLE -> "-e";
            case FILE, NOTHING ->
                definition.choices.isEmpty() ? "" : "-W '" + choices(definition) + "'";
          };
      if (!action.isEmpty()) {
        cases.append(
            "        "
                + String.join(" | ", definition.spellings)
                + ") offer=("
                + action
                + ") ;;\n");
      }
    }
    return Resources.text(Completions.class, "completion.bash")
        .replace("@ALL@", all.toString())
        .replace("@VALUED@", valued.toString())
        .replace("@LETTERS@", letters)
        .replace("        # @CASES@\n", cases);
  }

  static String zsh() {
    StringBuilder script = new StringBuilder("#compdef inturn\n_arguments -s -S -A '-*' \\\n");
    for (Option option : Option.values()) {
      OptionDefinition definition = option.definition;
      String action =
          switch (definition.completion) {
            case FILE -> "_files";
            case DIRECTORY -> "_files -/";
            case HOST -> "_hosts";
            case VARIABLE -> "_parameters";
            case NOTHING ->
                definition.choices.isEmpty()
                    ? " "
                    : "(" + Quoting.backslash(choices(definition), ":") + ")";
          };
      for (String spelling : definition.spellings) {
        String attached = !needsValue(definition) ? "" : spelling.length() == 2 ? "+" : "=";
        String value = needsValue(definition) ? ":" + definition.value + ":" + action : "";
        String summary = "[" + Quoting.backslash(definition.summary, "[]:") + "]";
        script.append("  " + Quoting.value("*" + spelling + attached + summary + value) + " \\\n");
      }
    }
    return script + "  '1:command:_command_names -e' '*:argument:_files'\n";
  }

  static String fish() {
    StringBuilder script = new StringBuilder();
    for (Option option : Option.values()) {
      OptionDefinition definition = option.definition;
      script.append("complete -c inturn");
      for (String spelling : definition.spellings) {
        script.append(
            spelling.length() == 2
                ? " -s " + spelling.substring(1)
                : " -l " + spelling.substring(2));
      }
      if (needsValue(definition)) {
        script.append(
            switch (definition.completion) {
              case FILE -> " -r";
              case DIRECTORY -> " -x -a '(__fish_complete_directories)'";
              case HOST -> " -x -a '(__fish_print_hostnames)'";
              case VARIABLE -> " -x -a '(set -nx)'";
              case NOTHING ->
                  definition.choices.isEmpty() ? " -x" : " -x -a '" + choices(definition) + "'";
            });
      }
      script.append(" -d '").append(Quoting.backslash(definition.summary, "\\'")).append("'\n");
    }
    return script + "complete -c inturn -n __fish_is_first_token -a '(__fish_complete_command)'\n";
  }

  private static boolean needsValue(OptionDefinition definition) {
    return definition.takesValue() && definition.optionalValue == null;
  }

  private static String choices(OptionDefinition definition) {
    return String.join(" ", definition.choices);
  }
}
