package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;
import java.util.List;

/** Each input is a line for the shell, or whatever the one placeholder makes of it. */
record InputAsCommand(String shell, TextTemplate script) implements Command {
  @Override
  public List<String> arguments(PlaceholderValues job) {
    return List.of(shell, "-c", "--", text(job));
  }

  @Override
  public String text(PlaceholderValues job) {
    return script.text(job);
  }

  @Override
  public String standalone(PlaceholderValues job) {
    return SimpleScript.matches(text(job)) ? text(job) : Quoting.line(arguments(job));
  }

  @Override
  public int positionsNeeded() {
    return 0;
  }
}
