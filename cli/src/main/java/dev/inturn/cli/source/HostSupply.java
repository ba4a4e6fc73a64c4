package dev.inturn.cli.source;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.template.PlaceholderValues;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One job for each host. The host's name stands in for its input, in tags and paths. */
record HostSupply(List<String> hosts) implements Supply {
  @Override
  public @Nullable CommandJob next(long position) {
    if (position > hosts.size()) {
      return null;
    }
    String host = hosts.get((int) position - 1);
    return new CommandJob(PlaceholderValues.of(List.of(host), position), position, null, host);
  }

  @Override
  public long total() {
    return hosts.size();
  }
}
