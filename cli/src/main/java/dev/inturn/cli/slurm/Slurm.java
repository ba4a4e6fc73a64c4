package dev.inturn.cli.slurm;

import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * Starts each job as a step, through {@code srun}.
 *
 * <p>On the node, a shell reports the step's number and the job's status on standard error, and
 * itself succeeds. So srun adds no lines for a failed job, a step that never ran is told apart from
 * one that failed, and the step can be sent a signal: srun turns TERM into KILL.
 */
public final class Slurm implements Spawner {
  /**
   * Its own messages, such as "Terminated", are dropped. A t in place of the x says that it was
   * signalled.
   */
  private static final String SCRIPT =
      "exec 3>&2 2>/dev/null; trap '_inturn=t' HUP INT QUIT TERM USR1 USR2; _inturn=x; printf '%ss%s\\n' \"$0\" \"$SLURM_STEP_ID\" >&3;"
          + " (exec \"$@\" 2>&3 3>&-); printf '%s%s%s\\n' \"$0\" $_inturn $? >&3";

  private final Environment environment;
  private final Spawner local;
  private final Warnings warnings;
  private final Allocation allocation;
  private final List<String> srun =
      new ArrayList<>(List.of("srun", "--exact", "--nodes=1", "--ntasks=1", "--export=ALL"));
  private final String mark = "\036inturn" + Long.toHexString(new Random().nextLong());

  /** Refuses to work outside an allocation, or without Slurm's commands. */
  public Slurm(Environment environment, Spawner local, Warnings warnings) {
    this.environment = environment;
    this.local = local;
    this.warnings = warnings;
    allocation = new Allocation(environment, local);
    try {
      environment.locate("srun");
      environment.locate("scancel");
    } catch (CannotRun e) {
      throw new CommandError("--slurm needs " + e.getMessage());
    }
  }

  /** Returns the allocation's task count. */
  public int tasks() {
    return allocation.tasks();
  }

  /** Divides the allocation among the slots. Call it once, before the first start. */
  public void divide(int slots) {
    srun.addAll(allocation.share(Math.min(slots, tasks())));
  }

  @Override
  public Child start(Launch launch) throws IOException {
    environment.locate(launch.program());
    List<String> words = new ArrayList<>(srun);
    if (srun.contains("--overlap") && allocation.nodes() > 1) {
      // Steps that overlap all fit on the first node.
      words.add("--relative=" + (launch.slot() - 1) % allocation.nodes());
    }
    words.add(launch.input() == null ? "--input=none" : "--input=all");
    // In one quoted word, since srun takes a lone colon for the start of another step.
    words.addAll(List.of(environment.shell(), "-c", "eval \"set -- $1\"; " + SCRIPT, mark));
    words.add(Quoting.line(launch.arguments()));
    return new Step(local.start(launch.with(words)), allocation, mark, warnings);
  }
}
