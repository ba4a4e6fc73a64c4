package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A command whose text says in which directory it runs, so that a dry run and the job log tell
 * apart the jobs that differ in nothing else.
 *
 * @param logged whether the job log needs the directory too
 */
public record InDirectory(Command command, TextTemplate directory, boolean logged)
    implements Command {
  @Override
  public List<String> arguments(PlaceholderValues job) {
    return command.arguments(job);
  }

  @Override
  public String text(PlaceholderValues job) {
    return (logged ? change(job) : "") + command.text(job);
  }

  @Override
  public String standalone(PlaceholderValues job) {
    return "(" + change(job) + command.standalone(job) + ")";
  }

  private String change(PlaceholderValues job) {
    String path = directory.text(job);
    boolean home = directory.prefix().startsWith("~/");
    String word =
        home
            ? "~/" + Quoting.value(path.substring(2))
            : Quoting.value(path.startsWith("/") ? path : "./" + path);
    return "mkdir -p " + word + " && cd " + word + " || exit 255; ";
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
