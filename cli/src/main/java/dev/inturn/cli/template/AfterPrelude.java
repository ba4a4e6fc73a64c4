package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * A command whose shell first runs the code of {@code $PARALLEL_ENV}, with its variables, functions
 * and aliases.
 */
record AfterPrelude(String shell, String prelude, Command command) implements WrappedCommand {
  private static final String KEPT = "_" + Long.toString(new Random().nextLong(1L << 40), 36) + "_";

  @Override
  public List<String> arguments(PlaceholderValues job) {
    List<String> words = new ArrayList<>(command.arguments(job));
    if (command instanceof Program program && program.runner() == null && !words.isEmpty()) {
      // Only a word of the script can be an alias.
      words.addAll(0, List.of(shell, "-c", Quoting.value(words.removeFirst()) + " \"$@\"", shell));
    }
    if (!words.isEmpty()) {
      int place = words.get(2).equals("--") ? 3 : 2;
      // The prelude may set the arguments, as that of env_parallel in zsh does. It cannot know
      // these names.
      StringBuilder save = new StringBuilder(" ");
      StringBuilder restore = new StringBuilder("set --");
      boolean hasArrays = List.of("bash", "zsh").contains(ShellWords.baseName(words.getFirst()));
      if (hasArrays) {
        save.append(KEPT + "=(\"$@\")");
        restore.append(" \"${" + KEPT + "[@]}\"");
      }
      for (int n = 1; !hasArrays && n < words.size() - place - 1; n++) {
        save.append(KEPT + n + "=${" + n + "} ");
        restore.append(" \"$" + KEPT + n + "\"");
      }
      // Zsh parses a whole script before it has defined any alias.
      boolean parsesAhead = ShellWords.baseName(shell).equals("zsh");
      words.set(
          place,
          save
              + "\n"
              + prelude
              + "\n"
              + restore
              + "\n"
              + (parsesAhead ? "eval " + Quoting.value(words.get(place)) : words.get(place)));
    }
    return words;
  }
}
