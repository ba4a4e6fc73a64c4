package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.CommandError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The hosts that run the jobs.
 *
 * @param variables the names of the variables that are sent to them
 * @param pause the time between two connections
 * @param eachRunsAll whether every job runs on each host
 * @param dropsUnreachable whether a host that is down at the start then gets no jobs
 */
public record RemoteConfig(
    List<SshLogin> logins,
    List<String> variables,
    Duration pause,
    boolean eachRunsAll,
    boolean dropsUnreachable) {
  static @Nullable RemoteConfig of(CommandLine line, Environment environment) {
    if (!line.has(Option.SSHLOGIN)
        && !line.has(Option.SSHLOGIN_FILE)
        && line.value(Option.NONALL, Option.ONALL) == null) {
      return null;
    }
    String ssh = line.text(Option.SSH, environment.get("PARALLEL_SSH", "ssh"));
    List<SshLogin> named = new ArrayList<>();
    for (OptionValue hosts : line.values(Option.SSHLOGIN)) {
      // A comma is doubled or escaped where it belongs to a host's ssh command.
      for (String part : hosts.text().replace(",,", "\0").replace("\\,", "\0").split("[,\n]", -1)) {
        String text = part.replace('\0', ',').strip();
        if (text.equals("..") || text.equals("-")) {
          named.addAll(HostFile.read(text, ssh, environment));
        } else if (!text.isEmpty()) {
          named.add(SshLogin.parse(text, ssh));
        }
      }
    }
    for (OptionValue file : line.values(Option.SSHLOGIN_FILE)) {
      named.addAll(HostFile.read(file.text(), ssh, environment));
    }
    if (line.isGnu() && line.value(Option.SSHLOGIN, Option.SSHLOGIN_FILE) == null) {
      named.add(SshLogin.parse(SshLogin.LOCAL, ssh));
    }
    Map<String, SshLogin> logins = new TreeMap<>();
    named.forEach(login -> logins.putIfAbsent(login.name(), login));
    if (logins.isEmpty()) {
      throw new CommandError(
          "no host is named; give one with -S, or in the file of --sshloginfile");
    }
    List<String> variables = new ArrayList<>();
    for (OptionValue names : line.values(Option.ENV)) {
      Collections.addAll(variables, names.text().split(",", -1));
    }
    if (variables.remove("_")) {
      variables.addAll(RecordedVariables.others(environment));
    }
    OptionValue counting = line.value(Option.SOCKETS, Option.PHYSICAL_CORES);
    if (line.isGnu() && counting != null) {
      throw new CommandError(
          counting.spelling() + " cannot be used with -S; write 4/name for a host with four cores");
    }
    if (line.has(Option.NONALL) && (line.command().isEmpty() || !line.sources().isEmpty())) {
      throw new CommandError("--nonall needs a command, and takes no inputs");
    }
    OptionValue pause = line.value(Option.SSH_DELAY);
    return new RemoteConfig(
        List.copyOf(logins.values()),
        variables,
        pause == null ? Duration.ZERO : pause.duration(),
        line.value(Option.NONALL, Option.ONALL) != null,
        line.has(Option.FILTER_HOSTS));
  }
}
