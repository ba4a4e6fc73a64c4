package dev.inturn.cli.slurm;

import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The Slurm allocation that inturn runs in, and the options that give a step its share of it. */
final class Allocation {
  /** From here on, a step's number stands for the batch script or the like, which takes nothing. */
  private static final long FIRST_SPECIAL_STEP = 0xfffffff0L;

  final String id;
  private final Environment environment;
  private final Spawner local;

  Allocation(Environment environment, Spawner local) {
    this.environment = environment;
    this.local = local;
    id = environment.get("SLURM_JOB_ID", "");
    if (id.isEmpty()) {
      throw new CommandError("--slurm needs an allocation: run inturn under salloc or sbatch");
    }
  }

  int tasks() {
    String counts = environment.get("SLURM_NTASKS", environment.get("SLURM_TASKS_PER_NODE", "1"));
    Matcher group = Pattern.compile("(\\d{1,6})(?:\\(x(\\d{1,6})\\))?").matcher(counts);
    long tasks = 0;
    while (group.find()) {
      long nodes = group.group(2) == null ? 1 : Long.parseLong(group.group(2));
      tasks += Long.parseLong(group.group(1)) * nodes;
    }
    return Math.clamp(tasks, 1, Integer.MAX_VALUE);
  }

  int nodes() {
    return Math.max(1, OptionValue.digits(environment.get("SLURM_JOB_NUM_NODES", "1")));
  }

  /** Returns srun's options for one of so many steps at once. By default each would take it all. */
  List<String> share(int steps) {
    List<String> options = new ArrayList<>();
    options.add("--cpus-per-task=" + environment.get("SLURM_CPUS_PER_TASK", "1"));
    if (!environment.get("SLURM_MEM_PER_NODE", "").isEmpty()) {
      options.add("--mem=0");
    }
    String outer = environment.get("SLURM_STEP_ID", "");
    if (outer.matches("\\d{1,10}") && Long.parseLong(outer) < FIRST_SPECIAL_STEP) {
      // The step that inturn runs in, as under srun --pty bash, holds the allocation and its CPUs.
      options.addAll(List.of("--overlap", "--cpu-bind=none"));
    } else if (steps > 1) {
      options.addAll(devices(steps));
    }
    return options;
  }

  /** Divides GPUs and other generic resources. If there are too few to divide, steps share them. */
  private List<String> devices(int steps) {
    int perNode = Math.ceilDiv(steps, nodes());
    Map<String, Long> counts = new LinkedHashMap<>();
    Matcher field =
        Pattern.compile("TresPer(Node|Socket)=(\\S+)")
            .matcher(ask("scontrol", "--oneliner", "show", "job", id));
    while (field.find()) {
      for (String resource : field.group(2).split(",", -1)) {
        Matcher parts =
            Pattern.compile("gres[:/](.+?)(?:[:=](\\d{1,18})([kKmMgGtTpP]?))?").matcher(resource);
        if (parts.matches()) {
          long count = parts.group(2) == null ? 1 : count(parts.group(2), parts.group(3));
          counts.put(parts.group(1), field.group(1).equals("Node") ? count : 0);
        }
      }
    }
    List<String> options = new ArrayList<>();
    boolean enough = true;
    // A step must ask for GPUs in the way that its allocation did.
    String perJob = environment.get("SLURM_GPUS", "");
    String onEachNode = environment.get("SLURM_GPUS_PER_NODE", "");
    if (!environment.get("SLURM_GPUS_PER_TASK", "").isEmpty()) {
      counts.keySet().removeIf(name -> name.startsWith("gpu"));
    } else if (!perJob.isEmpty() || !onEachNode.isEmpty()) {
      counts.keySet().removeIf(name -> name.startsWith("gpu"));
      String request = perJob.isEmpty() ? onEachNode : perJob;
      int type = request.lastIndexOf(':') + 1;
      int share =
          OptionValue.digits(request.substring(type))
              / (perJob.isEmpty() ? perNode : Math.max(steps, nodes()));
      options.add(
          (perJob.isEmpty() ? "--gpus-per-node=" : "--gpus=") + request.substring(0, type) + share);
      enough = share > 0;
    } else if (counts.keySet().stream().noneMatch(name -> name.startsWith("gpu"))) {
      int onNode = OptionValue.digits(environment.get("SLURM_GPUS_ON_NODE", ""));
      if (onNode > 0) {
        counts.put("gpu", (long) onNode);
      }
    }
    StringJoiner gres = new StringJoiner(",", "--gres=", "");
    for (Map.Entry<String, Long> resource : counts.entrySet()) {
      gres.add(resource.getKey() + ":" + resource.getValue() / perNode);
      enough &= resource.getValue() >= perNode;
    }
    if (!counts.isEmpty()) {
      options.add(gres.toString());
    }
    return enough ? options : List.of("--overlap");
  }

  private static long count(String digits, String suffix) {
    int power = suffix.isEmpty() ? 0 : "KMGTP".indexOf(suffix.toUpperCase(Locale.ROOT)) + 1;
    return Long.parseLong(digits) << (10 * power);
  }

  /** Tells whether Slurm says that the allocation is over, as after its time limit. */
  boolean hasEnded() {
    String state =
        ask("squeue", "--noheader", "--states=all", "--format=%T", "--jobs=" + id).strip();
    return !state.isEmpty() && !state.contains("RUNNING");
  }

  /** Runs one of Slurm's commands, and returns its output, which is empty if it cannot be run. */
  String ask(String... command) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      local.start(Launch.of(List.of(command))).await(out, OutputStream.nullOutputStream());
    } catch (IOException _) {
      // Every caller has a way on without an answer.
    }
    return Bytes.of(out.toByteArray());
  }
}
