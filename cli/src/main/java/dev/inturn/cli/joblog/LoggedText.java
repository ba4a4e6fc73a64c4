package dev.inturn.cli.joblog;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.PlaceholderValues;
import java.util.function.Function;

/** A job's command as it stands in a job log. */
public final class LoggedText {
  private final Command command;
  private final Function<PlaceholderValues, String> gnuParallels;
  private final boolean fillsSlot;

  /**
   * Takes the run's command.
   *
   * @param gnuParallels gives a job's command as GNU parallel would have logged it
   */
  public LoggedText(
      Configuration config, Command command, Function<PlaceholderValues, String> gnuParallels) {
    this.command = command;
    this.gnuParallels = gnuParallels;
    this.fillsSlot = config.follows(Rule.RESUME_MATCHES_BY_NUMBER);
  }

  /** Returns the text by which a later run knows the job. It cannot know the slot. */
  String key(CommandJob job) {
    return LogLine.oneLine(command.text(job.binding));
  }

  /** The same for a log that GNU parallel has written. */
  String foreignKey(CommandJob job) {
    return LogLine.oneLine(gnuParallels.apply(job.binding));
  }

  /** Returns the text for the log, which has the slot if no run will match by it. */
  String shown(StartedJob started) {
    return fillsSlot ? LogLine.oneLine(command.text(started.values())) : key(started.job());
  }
}
