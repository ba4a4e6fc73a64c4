package dev.inturn.cli.slurm;

import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Quoting;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Starts each job as a step, through {@code srun}.
 *
 * <p>On the node, a shell reports the step's number and the job's status on standard error, and
 * itself succeeds. So srun adds no lines for a failed job, a step that never ran is told apart from
 * one that failed, and the step can be sent a signal: srun turns TERM into KILL.
 */
public final class Slurm implements Spawner {
  /** Its own messages, such as "Terminated", are dropped. */
  private static final String SCRIPT =
      "exec 3>&2 2>/dev/null; trap : TERM; printf '%ss%s\\n' \"$0\" \"$SLURM_STEP_ID\" >&3;"
          + " (exec \"$@\" 2>&3 3>&-); printf '%sx%s\\n' \"$0\" $? >&3";

  private final Environment environment;
  private final Spawner local;
  private final String allocation;
  private final List<String> srun = new ArrayList<>();
  private final String mark = "\036inturn" + Long.toHexString(new Random().nextLong());

  /** Refuses to work outside an allocation, or without Slurm's commands. */
  public Slurm(Environment environment, Spawner local) {
    this.environment = environment;
    this.local = local;
    allocation = environment.get("SLURM_JOB_ID", "");
    if (allocation.isEmpty()) {
      throw new CommandError("--slurm needs an allocation: run inturn under salloc or sbatch");
    }
    try {
      environment.locate("srun");
      environment.locate("scancel");
    } catch (CannotRun e) {
      throw new CommandError("--slurm needs " + e.getMessage());
    }
    srun.addAll(List.of("srun", "--quiet", "--exact", "--nodes=1", "--ntasks=1", "--export=ALL"));
    srun.add("--cpus-per-task=" + environment.get("SLURM_CPUS_PER_TASK", "1"));
    if (!environment.get("SLURM_MEM_PER_NODE", "").isEmpty()) {
      // Otherwise each step would take all of the node's memory, and the others would wait.
      srun.add("--mem=0");
    }
  }

  /** Returns the allocation's task count. */
  public int tasks() {
    String counts = environment.get("SLURM_NTASKS", environment.get("SLURM_TASKS_PER_NODE", "1"));
    Matcher group = Pattern.compile("(\\d{1,6})(?:\\(x(\\d{1,6})\\))?").matcher(counts);
    long tasks = 0;
    while (group.find()) {
      long nodes = group.group(2) == null ? 1 : Long.parseLong(group.group(2));
      tasks += Long.parseLong(group.group(1)) * nodes;
    }
    return Math.clamp(tasks, 1, Integer.MAX_VALUE);
  }

  @Override
  public Child start(List<String> arguments, byte @Nullable [] input) throws IOException {
    environment.locate(arguments.isEmpty() ? "" : arguments.getFirst());
    List<String> words = new ArrayList<>(srun);
    words.add(input == null ? "--input=none" : "--input=all");
    // In one quoted word, since srun takes a lone colon for the start of another step.
    words.addAll(List.of(environment.shell(), "-c", "eval \"set -- $1\"; " + SCRIPT, mark));
    words.add(Quoting.line(arguments));
    return new Step(local.start(words, input), local, allocation, mark);
  }
}
