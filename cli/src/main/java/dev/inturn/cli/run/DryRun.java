package dev.inturn.cli.run;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.source.JobTemplates;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.OutputStream;

/** Prints the jobs' commands, in place of running them. */
final class DryRun {
  private DryRun() {}

  static void print(NewJobs jobs, boolean bare, int slots, OutputStream out) throws IOException {
    JobTemplates templates = jobs.source().templates;
    for (CommandJob job = jobs.next(); job != null; job = jobs.next()) {
      PlaceholderValues values = job.binding.inSlot((int) ((job.position - 1) % slots) + 1);
      if (bare && templates.tag != null) {
        out.write(TerminalText.tag(1, templates.tag, values));
      }
      String text = bare ? templates.command.text(values) : templates.command.standalone(values);
      out.write(Bytes.toArray(TerminalText.on(1, text) + "\n"));
      job.releaseInput();
    }
  }
}
