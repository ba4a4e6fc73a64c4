package dev.inturn.cli.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.source.JobSource;
import dev.inturn.cli.text.ShellWords;
import dev.inturn.cli.text.Warnings;
import java.util.List;

/**
 * The launcher records one run in the start-up cache, and that run is of a script. This goes
 * through the other common forms of command too, so that they need not open the jar either.
 */
public final class Training {
  private Training() {}

  /** Prepares a job of each form, and starts none. */
  public static void prepareOtherForms(Environment environment) {
    for (String arguments :
        List.of("cat -n ::: a", "--gnu --plain cat {} ::: a", "--gnu --plain cat|cat ::: ;")) {
      Configuration config =
          Configuration.of(
              CommandLine.parse(ShellWords.split(arguments), environment), environment);
      JobSource source = new JobSource(config, environment, 1, () -> false, new Warnings());
      StartedJob job = new StartedJob(requireNonNull(source.next(() -> {})), 1, 0);
      new Launches(config, source.templates, environment).of(job, SshLogin.LOCAL);
    }
  }
}
