package dev.inturn.cli.remote;

import java.io.IOException;

/** The connection to a job's host has ended, and the job's own end is unknown. */
public final class HostLost extends IOException {
  private static final long serialVersionUID = 1;

  HostLost(String reason) {
    super(reason);
  }
}
