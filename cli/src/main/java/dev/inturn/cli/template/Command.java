package dev.inturn.cli.template;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What to run for each job. Implementations are immutable. */
public interface Command {
  /** How the job log starts a command that has control characters. */
  String ESCAPED = "eval $'";

  /** Returns the program and its arguments. */
  List<String> arguments(PlaceholderValues job);

  /** Returns the command as a person would write it, with the inputs quoted in place. */
  String text(PlaceholderValues job);

  /** Returns a line that does the same as the job in a shell that goes on to other lines. */
  default String standalone(PlaceholderValues job) {
    return text(job);
  }

  /** Returns the program, if it is the same for every job and must be found in the path. */
  default @Nullable String program() {
    return null;
  }

  /** Returns why these inputs cannot be given to the command, or null if they can. */
  default @Nullable String objection(PlaceholderValues job) {
    return null;
  }

  /** Returns the highest position that a placeholder names. */
  int positionsNeeded();
}
