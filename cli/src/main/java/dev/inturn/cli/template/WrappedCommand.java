package dev.inturn.cli.template;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A command that changes how another one is started or shown, and leaves the rest to it. */
interface WrappedCommand extends Command {
  /** Returns the other one. */
  Command command();

  @Override
  default List<String> arguments(PlaceholderValues job) {
    return command().arguments(job);
  }

  @Override
  default String text(PlaceholderValues job) {
    return command().text(job);
  }

  @Override
  default @Nullable String objection(PlaceholderValues job) {
    return command().objection(job);
  }

  @Override
  default int positionsNeeded() {
    return command().positionsNeeded();
  }
}
