package dev.inturn.cli.remote;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.RemoteConfig;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Helper;
import dev.inturn.cli.process.Shortage;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The hosts of a run, and the jobs that each has. Guarded by itself. */
public final class Hosts {
  /** How long the others may take after the latest host has become ready. */
  private static final int LATE_SECONDS = 10;

  private static final int NAMED_AFTER_SECONDS = 5;

  /** How long the first host may take: longer where a person may be typing a password. */
  private static final int FIRST_SECONDS = 30;

  private static final int FIRST_SECONDS_ON_A_TERMINAL = 120;

  /** How often in a row a handshake may be refused while no other host gets through. */
  private static final int MOST_REFUSALS = 5;

  private final RemoteConfig config;
  private final HostSlots slots;
  private final Warnings warnings;
  private final Map<String, Host> hosts = new LinkedHashMap<>();
  private Runnable onChange = () -> {};
  private int connections;

  private static final class Host {
    final SshLogin login;
    final Set<CommandJob> jobs = new HashSet<>();
    Spawner spawner;
    @Nullable Connection connection;

    /** None until it is connected, and none once it is lost. */
    int slots;

    @Nullable String loss;
    boolean dropped;

    Host(SshLogin login, Spawner spawner) {
      this.login = login;
      this.spawner = spawner;
    }
  }

  /** Connects to none yet. */
  public Hosts(RemoteConfig config, HostSlots slots, Spawner local, Warnings warnings) {
    this.config = config;
    this.slots = slots;
    this.warnings = warnings;
    config.logins().forEach(login -> hosts.put(login.name(), new Host(login, local)));
  }

  /**
   * Connects to all hosts, and waits until it is known which of them take jobs.
   *
   * @param say prints a message at once
   */
  public void connect(Environment environment, Consumer<String> say) throws InterruptedException {
    List<String> variables = new ArrayList<>(environment.functions());
    for (String entry : environment.entries()) {
      if (config.variables().contains(Environment.name(entry))) {
        variables.add(entry);
      }
    }
    TerminalEcho echo = new TerminalEcho(environment);
    for (Host host : hosts.values()) {
      if (host.login.isLocal()) {
        connected(
            host,
            new HostSlots.Capacity(Runtime.getRuntime().availableProcessors(), Integer.MAX_VALUE));
      } else {
        DaemonThreads.start(() -> serve(host, variables, environment, echo));
        Thread.sleep(config.pause());
      }
    }
    awaitConnections(say);
  }

  private void serve(
      Host host, List<String> variables, Environment environment, TerminalEcho echo) {
    SshCommand command = new SshCommand(host.login);
    try {
      for (int refusals = 0; ; ) {
        int before = connections();
        Connection connection =
            new Connection(command.start(environment, echo::restore), variables);
        if (!use(host, connection)) {
          connection.kill();
          return;
        }
        String reason = connection.serve(capacity -> connected(host, capacity));
        if (isAwaited(host) && command.dropUnknown(reason)) {
          continue;
        }
        if (!isAwaited(host) || !connection.complaints.isRefusal() || refusals == MOST_REFUSALS) {
          lost(host, reason);
          connection.lose(reason);
          return;
        }
        // At random times, so that the hosts behind one jump host do not collide again.
        Thread.sleep((refusals + 1) * ThreadLocalRandom.current().nextLong(100, 400));
        refusals = connections() > before ? 0 : refusals + 1;
      }
    } catch (IOException e) {
      lost(host, CommandError.reason(e));
    } catch (InterruptedException _) {
      lost(host, "the wait for it was interrupted");
    }
  }

  private synchronized int connections() {
    return connections;
  }

  private synchronized boolean isAwaited(Host host) {
    return host.slots == 0 && host.loss == null;
  }

  private synchronized boolean use(Host host, Connection connection) {
    host.connection = connection;
    host.spawner = connection;
    return isAwaited(host);
  }

  private void connected(Host host, HostSlots.Capacity capacity) {
    int count = slots.of(host.login, capacity);
    synchronized (this) {
      if (host.loss == null) {
        host.slots = count;
        connections++;
        notifyAll();
      }
    }
  }

  private void lost(Host host, String reason) {
    String warning;
    Runnable changed;
    synchronized (this) {
      if (host.loss != null || Helper.areEnding()) {
        return;
      }
      host.loss = (host.slots > 0 ? "lost " : "cannot use ") + host.login.name() + ": " + reason;
      host.dropped = config.eachRunsAll() && config.dropsUnreachable() && host.slots == 0;
      host.slots = 0;
      boolean othersGoOn =
          !config.eachRunsAll() && hosts.values().stream().anyMatch(other -> other.loss == null);
      warning =
          othersGoOn
              ? host.loss + "; its jobs go to the other hosts"
              : host.dropped ? host.loss : null;
      changed = onChange;
      notifyAll();
    }
    if (warning != null) {
      warnings.warn(warning);
    }
    changed.run();
  }

  private List<Host> awaited() {
    return hosts.values().stream().filter(this::isAwaited).toList();
  }

  /** The seconds are counted, so Ctrl-Z makes no host seem late. */
  private synchronized void awaitConnections(Consumer<String> say) throws InterruptedException {
    int first = Environment.hasTerminal() ? FIRST_SECONDS_ON_A_TERMINAL : FIRST_SECONDS;
    int seconds = 0;
    while (!awaited().isEmpty() && seconds < (slots() > 0 ? LATE_SECONDS : first)) {
      int before = connections;
      long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(1);
      while (!awaited().isEmpty() && end - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
      }
      seconds = connections > before ? 0 : seconds + 1;
      if (seconds == NAMED_AFTER_SECONDS && !awaited().isEmpty()) {
        List<String> names = awaited().stream().map(host -> host.login.name()).toList();
        say.accept(
            "still waiting for "
                + Printable.excerpt(String.join(", ", names))
                + ", for up to "
                + (slots() > 0 ? LATE_SECONDS : first)
                + " seconds");
      }
    }
    for (Host host : awaited()) {
      lost(host, "it has not answered for " + seconds + " seconds");
      if (host.connection != null) {
        host.connection.kill();
      }
    }
    if (!config.eachRunsAll()) {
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

  /**
   * Gives a host fewer jobs after it has refused a process, or none if it runs no other and is not
   * the last. Tells whether the job should look for a slot again.
   */
  public boolean relieve(CommandJob job, String name, Shortage refusal) {
    Host host = requireNonNull(hosts.get(name));
    String reason = "it refuses more processes (" + refusal.getMessage() + ")";
    boolean runsOthers;
    synchronized (this) {
      runsOthers = host.jobs.size() > 1;
      if (job.requiredHost != null
          || host.login.isLocal()
          || (!runsOthers && slots() == host.slots)) {
        return false;
      } else if (runsOthers) {
        host.slots = Math.min(host.slots, host.jobs.size() - 1);
      }
    }
    if (runsOthers) {
      warnings.warn(
          name + " gets fewer jobs at once, because " + reason + "; raise ulimit -u there");
    } else {
      lost(host, reason);
    }
    return true;
  }

  /** Tells whether a job is for a host that {@code --filter-hosts} has left out. */
  public synchronized boolean drops(CommandJob job) {
    return job.requiredHost != null && requireNonNull(hosts.get(job.requiredHost)).dropped;
  }

  /** Frees a job's slot. */
  public synchronized void release(CommandJob job, String host) {
    requireNonNull(hosts.get(host)).jobs.remove(job);
  }
}
