package dev.inturn.cli.template;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.CommandConfig;
import dev.inturn.cli.text.CommandError;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The placeholders and Perl names that reach into GNU parallel itself. */
final class GnuInternals {
  /** The placeholders of {@code --plus} that GNU parallel leaves to the shell. */
  private static final Map<String, String> VARIABLES =
      Map.of(
          "slot",
          "PARALLEL_JOBSLOT",
          "host",
          "PARALLEL_SSHHOST",
          "sshlogin",
          "PARALLEL_SSHLOGIN",
          "hgrp",
          "",
          "agrp",
          "");

  private GnuInternals() {}

  /** Tells whether a name between braces stands for one of a job's variables. */
  static boolean isVariable(String name) {
    return VARIABLES.containsKey(name);
  }

  static TemplatePart variable(String name, CommandConfig.Form form) {
    boolean quoted = form == CommandConfig.Form.QUOTED_WORDS;
    String variable = requireNonNull(VARIABLES.get(name));
    if (quoted && name.equals("slot")) {
      return TemplatePart.Counter.SLOT;
    } else if (quoted || variable.isEmpty()) {
      throw new CommandError(
          "{"
              + name
              + "} is not supported"
              + (variable.isEmpty() ? ": inturn has no host groups" : " with -q"));
    }
    return new TemplatePart.Text("${" + variable + "}");
  }

  /** Perl would take these for empty. */
  static void refuseIn(String code) {
    Matcher name =
        Pattern.compile(
                "[$@%]#?\\{?(Global|opt|Job|Limits)::(?!max_jobs_running\\b|JobQueue->total_jobs)\\w+|\\$job\\s*->\\s*\\{[^}]*}|\\$self\\b")
            .matcher(code);
    if (name.find()) {
      throw new CommandError(
          name.group() + " is a part of GNU parallel's own code, and inturn does not have it");
    }
  }
}
