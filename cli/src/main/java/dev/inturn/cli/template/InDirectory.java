package dev.inturn.cli.template;

/**
 * A command whose text says in which directory it runs, so that a dry run and the job log tell
 * apart the jobs that differ in nothing else.
 */
public record InDirectory(Command command, WorkingDirectory directory) implements WrappedCommand {

  @Override
  public String text(PlaceholderValues job) {
    return (directory.isFixed() ? "" : directory.text(job)) + command.text(job);
  }

  @Override
  public String standalone(PlaceholderValues job) {
    return "(" + directory.text(job) + command.standalone(job) + ")";
  }
}
