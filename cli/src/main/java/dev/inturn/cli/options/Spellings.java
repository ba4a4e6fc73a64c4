package dev.inturn.cli.options;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Finds the option that a word means, or says why there is none. */
final class Spellings {
  private static final String FILE_TRANSFER =
      " --transfer --transfer-file --transferfile --transfer-files --transferfiles --tf --return"
          + " --trc --cleanup --basefile --bf --rsync-opts --rsyncopts ";

  private Spellings() {}

  /** In GNU mode a long option may be in any case, and cut short as long as it is unambiguous. */
  static Option find(String name, boolean gnu) {
    // GNU parallel also takes a single letter after two dashes.
    boolean letter = name.length() == 3 && name.startsWith("--");
    Option exact = Option.spelled(letter ? name.substring(1) : name);
    if (exact != null) {
      return exact;
    } else if (FILE_TRANSFER.contains(" " + name + " ")) {
      throw new CommandError(
          name + " is not supported: inturn copies no files, so use a shared file system");
    }
    Set<Option> matches = gnu && name.startsWith("--") && !letter ? beginningWith(name) : Set.of();
    if (matches.size() == 1) {
      return matches.iterator().next();
    }
    throw new CommandError(
        Printable.excerpt(name)
            + (matches.isEmpty() ? " is not an option of inturn" : " could be any of " + matches)
            + "; see inturn --help");
  }

  private static Set<Option> beginningWith(String name) {
    String start = name.toLowerCase(Locale.ROOT);
    Option exact = Option.spelled(start);
    if (exact != null) {
      return Set.of(exact);
    }
    Set<Option> matches = EnumSet.noneOf(Option.class);
    // These are options of GNU parallel that inturn lacks, and no abbreviations.
    if (!List.of("--filter", "--ll", "--cf", "--st", "--tf", "--bf", "--fg", "--bg", "--bt", "--id")
        .contains(start)) {
      for (Option option : Option.values()) {
        for (String spelling : option.definition.spellings) {
          if (!option.definition.own && spelling.startsWith(start)) {
            matches.add(option);
          }
        }
      }
    }
    return matches;
  }
}
