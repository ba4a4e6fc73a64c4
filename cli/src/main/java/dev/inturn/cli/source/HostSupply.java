package dev.inturn.cli.source;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.template.PlaceholderValues;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The same jobs for each host, host by host. */
record HostSupply(
    List<String> hosts, int perHost, BiFunction<String, Integer, PlaceholderValues> values)
    implements Supply {
  /** One job each. The host's name stands in for its input, in tags and paths. */
  static HostSupply once(List<String> hosts) {
    return new HostSupply(
        hosts, 1, (host, _) -> PlaceholderValues.of(List.of(host), hosts.indexOf(host) + 1L));
  }

  /** Reads and checks all jobs now. Each has the same number on every host. */
  static HostSupply all(List<String> hosts, Supply jobs) {
    List<PlaceholderValues> all = new ArrayList<>();
    for (long left = jobs.total(); left > 0; left--) {
      CommandJob job = requireNonNull(jobs.next(all.size() + 1L));
      jobs.check(job);
      all.add(job.binding);
    }
    return new HostSupply(hosts, all.size(), (_, index) -> all.get(index));
  }

  @Override
  public @Nullable CommandJob next(long position) {
    if (position > total()) {
      return null;
    }
    String host = hosts.get((int) ((position - 1) / perHost));
    return new CommandJob(
        values.apply(host, (int) ((position - 1) % perHost)), position, null, host);
  }

  @Override
  public long total() {
    return (long) hosts.size() * perHost;
  }
}
