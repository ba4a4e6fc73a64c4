package dev.inturn.cli.remote;

import dev.inturn.cli.config.JobCount;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.text.Warnings;

/** Works out how many jobs a host runs at once. */
public record HostSlots(JobCount count, boolean feedsJobs, Warnings warnings) {
  /** For {@code -j0}: what the usual limits on a host allow. */
  private static final int MOST = 250;

  /** For the agent's own files, and for the far ends of pipes while a job starts. */
  private static final int RESERVED_DESCRIPTORS = 16;

  /** What a host says of itself. */
  record Capacity(int cores, int descriptors) {}

  int of(SshLogin login, Capacity capacity) {
    int wanted =
        count.isUnlimited()
            ? MOST
            : count.whole(login.cores() > 0 ? login.cores() : capacity.cores());
    int slots =
        Math.clamp(
            (capacity.descriptors() - RESERVED_DESCRIPTORS) / (feedsJobs ? 3 : 2), 1, wanted);
    if (slots < wanted && !count.isUnlimited()) {
      warnings.warn(
          "descriptors of a host",
          "too few file descriptors on "
              + login.name()
              + ", so it runs "
              + slots
              + " jobs at once; raise ulimit -n there");
    }
    return slots;
  }
}
