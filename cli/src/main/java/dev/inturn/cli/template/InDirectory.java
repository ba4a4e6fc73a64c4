package dev.inturn.cli.template;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command whose text says in which directory it runs, so that a dry run and the job log tell
 * apart the jobs that differ in nothing else.
 */
public record InDirectory(Command command, WorkingDirectory directory) implements Command {
  @Override
  public List<String> arguments(PlaceholderValues job) {
    return command.arguments(job);
  }

  @Override
  public String text(PlaceholderValues job) {
    return (directory.isFixed() ? "" : directory.text(job)) + command.text(job);
  }

  @Override
  public String standalone(PlaceholderValues job) {
    return "(" + directory.text(job) + command.standalone(job) + ")";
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
