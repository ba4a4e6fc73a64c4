package dev.inturn.cli.run;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.source.JobTemplates;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Prints the jobs' commands, in place of running them. */
final class DryRun {
  private DryRun() {}

  static void print(NewJobs jobs, @Nullable JobTag tag, boolean bare, int slots, OutputStream out)
      throws IOException {
    JobTemplates templates = jobs.source().templates;
    for (CommandJob job = jobs.next(); job != null; job = jobs.next()) {
      PlaceholderValues values = job.binding.inSlot((int) ((job.position - 1) % slots) + 1);
      OutputStream line = out;
      if (bare && tag != null) {
        out.write(tag.bytes(1, job, values));
        line = tag.around(1, new StartedJob(job, values.slot(), 0), out);
      }
      String text = bare ? templates.command.text(values) : templates.command.standalone(values);
      line.write(Bytes.toArray(TerminalText.on(1, text) + "\n"));
      job.releaseInput();
    }
  }
}
