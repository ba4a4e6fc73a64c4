package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.SystemLimits;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.WorkingDirectory;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns a job into what a process is started with. A working directory, a niceness and a block in a
 * file are each a small program around the command, so they work alike here, under Slurm and on
 * other hosts. Paths are arguments of those programs, never a part of their code.
 */
final class Launches {
  private static final String IN_DIRECTORY =
      "{ [ -d \"$1\" ] || command mkdir -p -- \"$1\"; } && builtin cd -- \"$1\" || exit 255; shift; exec -- \"$@\"";

  private static final String IN_NEW_DIRECTORY =
      "command mkdir -p ~/.parallel/tmp && _inturn=$(command mktemp -d ~/.parallel/tmp/XXXXXXXX) || exit 255;"
          + " trap 'command rm -rf \"$_inturn\"' EXIT; (builtin cd \"$_inturn\" && exec -- \"$@\")";

  private static final String FROM_FILE =
      "_inturn=$1; shift; (set -C; umask 77; command cat >\"$_inturn\") || exit 255;"
          + " trap 'command rm -f -- \"$_inturn\"' EXIT; (exec -- \"$@\")";

  private final Configuration config;
  private final Command command;
  private final @Nullable WorkingDirectory directory;
  private final Environment environment;
  private final List<String> commonVariables = new ArrayList<>();
  private final Map<String, String> hostNames = new HashMap<>();
  private final List<String> vendorFunctions;
  private final int ownNiceness;

  Launches(Configuration config, JobTemplates templates, Environment environment) {
    this.config = config;
    this.command = templates.command;
    this.directory = templates.directory;
    this.environment = environment;
    if (config.gnu()) {
      commonVariables.add("PARALLEL_PID=" + SystemLimits.processId());
    }
    if (config.remote() != null) {
      for (SshLogin login : config.remote().logins()) {
        hostNames.put(login.name(), login.arguments().getLast());
      }
    }
    vendorFunctions = environment.hasVendorFunction() ? environment.functions() : List.of();
    ownNiceness = config.jobs().niceness() == null ? 0 : SystemLimits.niceness();
  }

  Launch of(Job job) {
    boolean remote = !job.host.equals(SshLogin.LOCAL);
    PlaceholderValues values = job.binding.inSlot(job.slot);
    List<String> words = command.arguments(values);
    List<String> variables =
        variables(job, remote, !words.isEmpty() && ShellWords.isShell(words.getFirst()));
    StreamConfig stream = config.stream();
    if (stream != null && stream.inFile()) {
      words = around(words, "bash", "-c", FROM_FILE, "inturn", values.values().getFirst());
    }
    Integer niceness = config.jobs().niceness();
    if (niceness != null) {
      words =
          around(
              words, "nice", "-n", Integer.toString(niceness - (remote ? 0 : ownNiceness)), "--");
    }
    if (directory != null && directory.isTemporary()) {
      words = around(words, "bash", "-c", IN_NEW_DIRECTORY, "inturn");
    } else if (directory != null) {
      words =
          around(
              words,
              "bash",
              "-c",
              IN_DIRECTORY,
              "inturn",
              directory.path(values, remote, environment));
    }
    return new Launch(words, variables, job.input(), job.slot);
  }

  private List<String> variables(Job job, boolean remote, boolean isShell) {
    List<String> variables = new ArrayList<>(commonVariables);
    variables.add("PARALLEL_SEQ=" + job.binding.sequence());
    variables.add("PARALLEL_JOBSLOT=" + job.slot);
    if (config.jobs().slotVariable() != null) {
      variables.add(config.jobs().slotVariable() + "=" + (job.slot - 1));
    }
    if (config.gnu() || config.remote() != null) {
      variables.add("PARALLEL_SSHLOGIN=" + job.host);
      variables.add("PARALLEL_SSHHOST=" + (remote ? hostNames.get(job.host) : job.host));
    }
    if (config.gnu() && !remote) {
      variables.add("TMPDIR=" + config.output().temporary());
    }
    if (isShell && !remote) {
      variables.addAll(vendorFunctions);
    }
    return variables;
  }

  private static List<String> around(List<String> words, String... program) {
    List<String> all = new ArrayList<>(List.of(program));
    all.addAll(words);
    return all;
  }
}
