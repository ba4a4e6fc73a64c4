package dev.inturn.cli.remote;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.JobCount;
import dev.inturn.cli.config.RemoteConfig;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The hosts of a run, and the jobs that each has. Guarded by itself. */
public final class Hosts {
  /** How long the others may take once a host is ready. */
  private static final long LATE_NANOS = 10_000_000_000L;

  private static final long CLOSE_NANOS = 1_500_000_000;

  /** For {@code -j0}: what the usual limit of 1,024 descriptors allows an agent. */
  private static final int MOST_SLOTS = 250;

  private final RemoteConfig config;
  private final JobCount count;
  private final Warnings warnings;
  private final Map<String, Host> hosts = new LinkedHashMap<>();
  private Runnable onChange = () -> {};
  private boolean closed;

  private static final class Host {
    final SshLogin login;
    final Set<CommandJob> jobs = new HashSet<>();
    Spawner spawner;
    @Nullable Connection connection;

    /** None until it is connected, and none once it is lost. */
    int slots;

    @Nullable String loss;

    Host(SshLogin login, Spawner spawner) {
      this.login = login;
      this.spawner = spawner;
    }
  }

  /** Connects to all hosts, and waits until it is known which of them take jobs. */
  public Hosts(
      RemoteConfig config,
      JobCount count,
      Spawner local,
      Environment environment,
      Warnings warnings)
      throws InterruptedException {
    this.config = config;
    this.count = count;
    this.warnings = warnings;
    List<String> variables = new ArrayList<>(environment.functions());
    for (String entry : environment.entries()) {
      if (config.variables().contains(entry.split("=", 2)[0])) {
        variables.add(entry);
      }
    }
    config.logins().forEach(login -> hosts.put(login.name(), new Host(login, local)));
    for (Host host : hosts.values()) {
      if (host.login.isLocal()) {
        connected(host, Runtime.getRuntime().availableProcessors());
      } else {
        DaemonThreads.start(() -> serve(host, variables, environment));
        Thread.sleep(config.pause());
      }
    }
    awaitConnections();
  }

  private void serve(Host host, List<String> variables, Environment environment) {
    try {
      Connection connection = new Connection(host.login, variables, environment);
      synchronized (this) {
        host.connection = connection;
        host.spawner = connection;
      }
      String reason = connection.serve(cores -> connected(host, cores));
      lost(host, reason);
      connection.lose(reason);
    } catch (IOException e) {
      lost(host, CommandError.reason(e));
    }
  }

  private synchronized void connected(Host host, int cores) {
    if (host.loss == null) {
      host.slots =
          count.isUnlimited()
              ? MOST_SLOTS
              : count.whole(host.login.cores() > 0 ? host.login.cores() : cores);
      notifyAll();
    }
  }

  private void lost(Host host, String reason) {
    String warning;
    Runnable changed;
    synchronized (this) {
      if (host.loss != null || closed) {
        return;
      }
      host.loss = (host.slots > 0 ? "lost " : "cannot use ") + host.login.name() + ": " + reason;
      host.slots = 0;
      boolean othersGoOn =
          !config.onceOnEach() && hosts.values().stream().anyMatch(other -> other.loss == null);
      warning = othersGoOn ? host.loss + "; its jobs go to the other hosts" : null;
      changed = onChange;
      notifyAll();
    }
    if (warning != null) {
      warnings.warn(warning);
    }
    changed.run();
  }

  private synchronized void awaitConnections() throws InterruptedException {
    long waited = 0;
    while (waited < LATE_NANOS
        && hosts.values().stream().anyMatch(host -> host.slots == 0 && host.loss == null)) {
      boolean counts = slots() > 0;
      long start = System.nanoTime();
      wait(100);
      waited += counts ? System.nanoTime() - start : 0;
    }
    for (Host host : hosts.values()) {
      if (host.slots == 0) {
        lost(host, "it has not answered ten seconds after another host has");
      }
    }
    if (!config.onceOnEach()) {
      requireOne();
    }
  }

  private void requireOne() {
    if (slots() == 0) {
      List<String> losses = hosts.values().stream().map(host -> host.loss).limit(3).toList();
      throw new CommandError("no host is left to run the jobs; " + String.join("; ", losses));
    }
  }

  /** Sets what is called when a host is lost. */
  public synchronized void onChange(Runnable action) {
    onChange = action;
  }

  /** Returns the number of jobs that the hosts can run at once. */
  public synchronized int slots() {
    return Math.clamp(
        hosts.values().stream().mapToLong(host -> host.slots).sum(), 0, Integer.MAX_VALUE);
  }

  /**
   * Gives a job a slot on the host that is least full, and returns that host's name, or null if no
   * slot is free. A host whose jobs all wait for room for their output takes one more, since it may
   * be this job that they wait for.
   */
  public synchronized @Nullable String reserve(CommandJob job) {
    if (job.requiredHost != null) {
      return job.requiredHost;
    }
    requireOne();
    Host best = null;
    for (Host host : hosts.values()) {
      boolean room =
          host.jobs.size() < host.slots
              || (host.slots > 0 && host.jobs.stream().allMatch(other -> waitsFor(other, job)));
      if (room
          && (best == null
              || (long) host.jobs.size() * best.slots < (long) best.jobs.size() * host.slots)) {
        best = host;
      }
    }
    if (best == null) {
      return null;
    }
    best.jobs.add(job);
    return best.login.name();
  }

  private static boolean waitsFor(CommandJob later, CommandJob job) {
    return later.isPaused() && later.binding.sequence() > job.binding.sequence();
  }

  /** Returns what starts a job on a host. */
  public synchronized Spawner spawner(String name) throws HostLost {
    Host host = requireNonNull(hosts.get(name));
    if (host.loss != null) {
      throw new HostLost(host.loss);
    }
    return host.spawner;
  }

  /** Frees a job's slot. */
  public synchronized void release(CommandJob job, String host) {
    requireNonNull(hosts.get(host)).jobs.remove(job);
  }

  /** Ends the connections. */
  public void close() throws InterruptedException {
    Map<Connection, Long> deadlines = new HashMap<>();
    synchronized (this) {
      closed = true;
      for (Host host : hosts.values()) {
        if (host.connection != null) {
          host.connection.close();
          deadlines.put(host.connection, System.nanoTime() + (host.slots > 0 ? CLOSE_NANOS : 0));
        }
      }
    }
    for (Map.Entry<Connection, Long> entry : deadlines.entrySet()) {
      entry.getKey().awaitExit(entry.getValue());
    }
  }
}
