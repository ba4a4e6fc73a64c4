package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.JobConfig;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.SystemLimits;
import dev.inturn.cli.source.JobTemplates;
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
  /** An attempt that was killed on another host has left its file there. */
  private static final String FROM_FILE =
      "_inturn=$1; shift; [ ! -e \"$_inturn\" ] || command rm -f -- \"$_inturn\"; trap 'command rm -f -- \"$_inturn\"' EXIT;"
          + " (set -C; umask 77; command cat >\"$_inturn\") || exit 255; (exec -- \"$@\")";

  private final Configuration config;
  private final Command command;
  private final @Nullable WorkingDirectory directory;
  private final Environment environment;
  private final List<String> commonVariables = new ArrayList<>();
  private final Map<String, String> hostNames = new HashMap<>();
  private final List<String> vendorFunctions;
  private final int ownNiceness;
  private final boolean moreVariables;
  private final JobConfig.Setting setting;

  Launches(Configuration config, JobTemplates templates, Environment environment) {
    this.config = config;
    this.command = templates.command;
    this.directory = templates.directory;
    this.environment = environment;
    moreVariables = config.follows(Rule.JOBS_GET_MORE_VARIABLES);
    setting = config.jobs().setting();
    if (moreVariables) {
      commonVariables.add("PARALLEL_PID=" + SystemLimits.processId());
    }
    if (!config.command().prelude().isEmpty()) {
      // A run inside a job must not inherit it.
      commonVariables.add("PARALLEL_ENV=");
    }
    if (config.remote() != null) {
      for (SshLogin login : config.remote().logins()) {
        hostNames.put(login.name(), login.arguments().getLast());
      }
    }
    vendorFunctions = environment.hasVendorFunction() ? environment.functions() : List.of();
    ownNiceness = setting.niceness() == null ? 0 : SystemLimits.niceness();
  }

  Launch of(StartedJob started, String host) {
    boolean remote = !host.equals(SshLogin.LOCAL);
    PlaceholderValues values = started.values();
    List<String> words = command.arguments(values);
    List<String> variables =
        variables(started, host, !words.isEmpty() && ShellWords.isShell(words.getFirst()));
    if (config.input().hasBlockFiles()) {
      words = around(words, List.of("bash", "-c", FROM_FILE, "inturn", values.values().getFirst()));
    }
    Integer niceness = setting.niceness();
    if (niceness != null) {
      words =
          around(
              words,
              List.of("nice", "-n", Integer.toString(niceness - (remote ? 0 : ownNiceness)), "--"));
    }
    if (directory != null) {
      words = around(words, directory.enter(values, remote, environment));
    }
    return new Launch(words, variables, started.job().input(), started.slot());
  }

  private List<String> variables(StartedJob started, String host, boolean isShell) {
    boolean remote = !host.equals(SshLogin.LOCAL);
    List<String> variables = new ArrayList<>(commonVariables);
    variables.add("PARALLEL_SEQ=" + started.job().number());
    variables.add("PARALLEL_JOBSLOT=" + started.slot());
    if (setting.slotVariable() != null) {
      variables.add(setting.slotVariable() + "=" + (started.slot() - 1));
    }
    if (moreVariables || config.remote() != null) {
      variables.add("PARALLEL_SSHLOGIN=" + host);
      variables.add("PARALLEL_SSHHOST=" + (remote ? hostNames.get(host) : host));
    }
    if (moreVariables && !remote) {
      variables.add("TMPDIR=" + config.output().saving().temporary().directory);
    }
    if (isShell && !remote) {
      variables.addAll(vendorFunctions);
    }
    return variables;
  }

  private static List<String> around(List<String> words, List<String> program) {
    List<String> all = new ArrayList<>(program);
    all.addAll(words);
    return all;
  }
}
