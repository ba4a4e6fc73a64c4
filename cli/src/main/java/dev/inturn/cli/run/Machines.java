package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.InputConfig;
import dev.inturn.cli.config.JobCount;
import dev.inturn.cli.config.RemoteConfig;
import dev.inturn.cli.config.TeeConfig;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.process.SystemLimits;
import dev.inturn.cli.process.TerminalSpawner;
import dev.inturn.cli.remote.HostLost;
import dev.inturn.cli.remote.HostSlots;
import dev.inturn.cli.remote.Hosts;
import dev.inturn.cli.slurm.Slurm;
import dev.inturn.cli.text.Warnings;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where the jobs run, and how many at once: here, in a Slurm allocation, or on hosts. */
final class Machines {
  final int slots;

  /** How many jobs may be under way, counting those that wait for their host. */
  final int workers;

  /** Null if there are none, and in a dry run. */
  final @Nullable Hosts hosts;

  private final Spawner spawner;

  Machines(
      Configuration config,
      Platform platform,
      Environment environment,
      Warnings warnings,
      Consumer<String> sayAtOnce)
      throws InterruptedException {
    RemoteConfig remote = config.remote();
    JobCount count =
        Objects.requireNonNullElse(
            config.jobs().count(),
            config.input() instanceof TeeConfig && !config.jobs().slurm()
                ? JobCount.UNLIMITED
                : JobCount.PER_CORE);
    Slurm slurm = config.jobs().slurm() ? new Slurm(environment, platform, warnings) : null;
    int cores = slurm != null ? slurm.tasks() : config.jobs().cores().available();
    spawner =
        slurm != null
            ? slurm
            : config.jobs().setting().onTerminal()
                ? new TerminalSpawner(environment, config.output().isLeftAlone())
                : platform;
    hosts =
        remote == null || config.output().echo().dryRun()
            ? null
            : new Hosts(
                remote,
                new HostSlots(count, config.input().feedsJobs(), warnings),
                platform,
                warnings);
    if (hosts != null) {
      hosts.connect(environment, sayAtOnce);
    }
    int wanted = count.isUnlimited() ? SlotCount.MOST : count.whole(cores);
    if (remote != null && remote.eachRunsAll()) {
      // Here -j is the number of hosts at once.
      wanted = config.jobs().count() == null ? remote.logins().size() : wanted;
    } else if (hosts != null) {
      wanted = Math.min(hosts.slots(), SlotCount.MOST);
    }
    slots = SlotCount.withinLimits(wanted, config, platform, warnings);
    workers =
        config.input() instanceof InputConfig.EachHost each && each.list() != null
            ? Math.clamp(
                SystemLimits.spareTasks(HostTurns.MOST_JOBS) / 2,
                slots,
                Math.max(slots, HostTurns.MOST_JOBS))
            : slots;
    if (slurm != null && !config.output().echo().dryRun()) {
      slurm.divide(slots);
    }
  }

  Spawner spawner(String host) throws HostLost {
    return hosts == null ? spawner : hosts.spawner(host);
  }
}
