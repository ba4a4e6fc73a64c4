package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;
import java.util.List;

/** No command was given: each input is a line for the shell. */
record InputAsCommand(String shell) implements Command {
  @Override
  public List<String> arguments(PlaceholderValues job) {
    return List.of(shell, "-c", "--", text(job));
  }

  @Override
  public String text(PlaceholderValues job) {
    return String.join(" ", job.values());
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
