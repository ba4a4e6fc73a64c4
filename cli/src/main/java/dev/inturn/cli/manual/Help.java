package dev.inturn.cli.manual;

import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionDefinition;
import dev.inturn.cli.options.OptionGroup;
import dev.inturn.cli.text.Resources;
import java.util.ArrayList;
import java.util.List;

/** What the command prints about itself. */
public final class Help {
  /** The version of GNU parallel that GNU mode follows. */
  public static final int GNU_VERSION = 20221122;

  private static final int COLUMN = 30;

  private Help() {}

  /** Returns the help. */
  public static String usage() {
    StringBuilder options = new StringBuilder();
    for (OptionGroup group : OptionGroup.values()) {
      options.append('\n').append(group.title).append('\n');
      for (Option option : group.options()) {
        String names = "  " + String.join(", ", mainSpellings(option)) + valueOf(option);
        String gap =
            names.length() + 2 > COLUMN
                ? "\n" + " ".repeat(COLUMN)
                : " ".repeat(COLUMN - names.length());
        options.append(names).append(gap).append(option.definition.summary).append('\n');
      }
    }
    return Resources.text(Help.class, "help.txt").replace("@OPTIONS@\n", options);
  }

  /** Returns the main spelling, after the single letter if there is one. */
  private static List<String> mainSpellings(Option option) {
    List<String> spellings = option.definition.spellings;
    return spellings.size() > 1 && spellings.get(1).length() == 2
        ? List.of(spellings.get(1), spellings.getFirst())
        : List.of(spellings.getFirst());
  }

  /** Returns the name of an option's value after a space, or nothing. */
  static String valueOf(Option option) {
    OptionDefinition definition = option.definition;
    if (!definition.takesValue()) {
      return "";
    }
    return definition.optionalValue == null
        ? " " + definition.value
        : " [" + definition.value + "]";
  }

  /** Returns an option's full text, and what it needs or cannot go with. */
  static String details(Option option) {
    OptionDefinition definition = option.definition;
    List<String> refused = new ArrayList<>(definition.conflicts);
    refused.addAll(definition.overrides);
    return definition.details
        + sentence(" It needs ", definition.needs)
        + sentence(" It cannot be used with ", refused);
  }

  private static String sentence(String start, List<String> options) {
    if (options.isEmpty()) {
      return "";
    }
    String others = String.join("`, `", options.subList(0, options.size() - 1));
    return start
        + (others.isEmpty() ? "" : "`" + others + "` or ")
        + "`"
        + options.getLast()
        + "`.";
  }

  /** Returns the line with the version. */
  public static String version() {
    return "inturn " + Help.class.getPackage().getImplementationVersion() + "\n";
  }
}
