package dev.inturn.cli.remote;

import dev.inturn.cli.text.Printable;
import java.util.regex.Pattern;

/** What ssh and the host say on standard error, and what that means. Guarded by itself. */
final class Complaints {
  /** The agent's first words there. Whatever came before them has not kept it from starting. */
  private static final String STARTED = "inturn-agent started";

  /** Causes that another try would not change. Ssh follows them with lines that say less. */
  private static final Pattern LASTING =
      Pattern.compile(
          "channel 0: open failed|Permission denied \\(|ssh: Could not resolve|ssh: connect to host|Host key verification|Too many auth|Bad configuration option");

  private static final Pattern DROPPED =
      Pattern.compile("exchange_identification|Connection (closed|reset) by");

  private String last = "";
  private boolean lasting;
  private boolean dropped;

  synchronized void hear(String line) {
    if (line.endsWith(STARTED)) {
      last = "";
      lasting = false;
    } else if (!lasting && !line.isBlank() && !line.startsWith("Warning: Permanently")) {
      last = Printable.excerpt(line.strip());
      lasting = LASTING.matcher(line).find();
      dropped |= DROPPED.matcher(line).find();
    }
  }

  /** Returns the likely reason for the connection's end, or nothing. */
  synchronized String reason() {
    return last;
  }

  /** Tells whether a server has hung up without a reason, as a busy sshd does. */
  synchronized boolean isRefusal() {
    return dropped && !lasting;
  }
}
