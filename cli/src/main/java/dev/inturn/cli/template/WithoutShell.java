package dev.inturn.cli.template;

import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A script that is run without its shell whenever it is just a program and plain words. That spares
 * GNU mode the start of a shell for each job.
 */
record WithoutShell(Command script, Environment environment) implements Command {
  @Override
  public List<String> arguments(PlaceholderValues job) {
    List<String> words = plainWords(script.text(job));
    return words.isEmpty() ? script.arguments(job) : words;
  }

  private List<String> plainWords(String text) {
    List<String> words = new ArrayList<>();
    for (String word : text.split(" ", -1)) {
      if (word.isEmpty()) {
        continue;
      } else if (!Quoting.argument(word).equals(word) || word.startsWith("=")) {
        return List.of();
      }
      words.add(word);
    }
    return !words.isEmpty() && isProgram(words.getFirst()) ? words : List.of();
  }

  private boolean isProgram(String word) {
    if (!Quoting.isBare(word) || ShellWords.isRunByShell(word) || environment.hasFunction(word)) {
      return false;
    }
    try {
      // A file without #! would go to sh, where the shell runs it itself.
      return environment.isDirectlyExecutable(word);
    } catch (CannotRun _) {
      return false;
    }
  }

  @Override
  public String text(PlaceholderValues job) {
    return script.text(job);
  }

  @Override
  public @Nullable String objection(PlaceholderValues job) {
    return script.objection(job);
  }

  @Override
  public int positionsNeeded() {
    return script.positionsNeeded();
  }
}
