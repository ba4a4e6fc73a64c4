package dev.inturn.cli.config;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One host, as the user has named it.
 *
 * @param name what the job log calls it
 * @param cores how many cores to assume, or 0 to ask it
 * @param ssh the shell command that connects
 * @param arguments what follows that command, up to the host
 */
public record SshLogin(String name, int cores, String ssh, List<String> arguments) {
  /** The name of this machine. */
  public static final String LOCAL = ":";

  /** Reads {@code [@group/][cores/][ssh command ][ssh://][user@]host[:port]}. */
  public static SshLogin parse(String text, String usualSsh) {
    Matcher login =
        Pattern.compile(
                "(?s)(?:@[^/\\s]*/)?(?:(\\d{1,6})/)?((?:(.*\\S)\\s+)?(?:ssh://)?+(?:([^\\s:]+)@)?([^\\s@]+?))/?")
            .matcher(text);
    if (!login.matches() || login.group(5).startsWith("-") || "0".equals(login.group(1))) {
      throw new CommandError(
          "'"
              + Printable.excerpt(text)
              + "' is no host; write name, 4/name or user@name:port, without a password");
    }
    List<String> arguments = new ArrayList<>();
    Matcher port = Pattern.compile("\\[(.+)](?::(\\d+))?|([^:]+):(\\d+)").matcher(login.group(5));
    String host = login.group(5);
    if (port.matches()) {
      int first = port.group(1) != null ? 1 : 3;
      host = port.group(first);
      if (port.group(first + 1) != null) {
        arguments.addAll(List.of("-p", port.group(first + 1)));
      }
    }
    if (login.group(4) != null) {
      arguments.addAll(List.of("-l", login.group(4)));
    }
    if (host.startsWith("-")) {
      throw new CommandError(
          "'" + Printable.excerpt(text) + "' is no host, since it starts with a dash");
    }
    arguments.add(host);
    return new SshLogin(
        login.group(2),
        login.group(1) == null ? 0 : Integer.parseInt(login.group(1)),
        login.group(3) == null ? usualSsh : login.group(3),
        arguments);
  }

  /** Tells whether it stands for this machine, without ssh. */
  public boolean isLocal() {
    return name.equals(LOCAL);
  }
}
