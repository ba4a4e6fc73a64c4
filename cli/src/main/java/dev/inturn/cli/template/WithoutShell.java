package dev.inturn.cli.template;

import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.List;

/**
 * A script that is run without its shell whenever it is just a program and plain words. That spares
 * GNU mode the start of a shell for each job.
 */
record WithoutShell(Command command, Environment environment) implements WrappedCommand {
  @Override
  public List<String> arguments(PlaceholderValues job) {
    List<String> words = plainWords(command.text(job));
    return words.isEmpty() ? command.arguments(job) : words;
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
}
