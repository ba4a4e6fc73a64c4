package dev.inturn.cli.source;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.CommandError;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The failed commands of a job log, each under the number that it had. */
record FailedSupply(List<PlaceholderValues> commands, JobTemplates templates) implements Supply {
  @Override
  public @Nullable CommandJob next(long position) {
    return position > commands.size()
        ? null
        : new CommandJob(commands.get((int) position - 1), position, null, null);
  }

  @Override
  public void check(CommandJob job) {
    String objection = templates.objection(job.binding);
    if (objection != null) {
      throw new CommandError("the job log, job " + job.number() + ": " + objection);
    }
  }

  @Override
  public long total() {
    return commands.size();
  }
}
