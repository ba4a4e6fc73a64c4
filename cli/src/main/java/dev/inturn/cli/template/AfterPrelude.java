package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command whose shell first runs the code of {@code $PARALLEL_ENV}, with its variables, functions
 * and aliases.
 */
record AfterPrelude(String shell, String prelude, Command command) implements Command {
  @Override
  public List<String> arguments(PlaceholderValues job) {
    List<String> words = new ArrayList<>(command.arguments(job));
    if (command instanceof Program program && program.runner() == null && !words.isEmpty()) {
      // Only a word of the script can be an alias.
      words.addAll(0, List.of(shell, "-c", Quoting.value(words.removeFirst()) + " \"$@\"", shell));
    }
    if (!words.isEmpty()) {
      int place = words.get(2).equals("--") ? 3 : 2;
      // Zsh parses a whole script before it has defined any alias.
      boolean parsesAhead = ShellWords.baseName(shell).equals("zsh");
      words.set(
          place,
          " "
              + prelude
              + "\n"
              + (parsesAhead ? "eval " + Quoting.value(words.get(place)) : words.get(place)));
    }
    return words;
  }

  @Override
  public String text(PlaceholderValues job) {
    return command.text(job);
  }

  @Override
  public @Nullable String objection(PlaceholderValues job) {
    return command.objection(job);
  }

  @Override
  public int positionsNeeded() {
    return command.positionsNeeded();
  }
}
