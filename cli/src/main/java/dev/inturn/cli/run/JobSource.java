package dev.inturn.cli.run;

import dev.inturn.cli.input.Batches;
import dev.inturn.cli.input.Blocks;
import dev.inturn.cli.input.Inputs;
import dev.inturn.cli.input.Row;
import dev.inturn.cli.input.Rows;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.Commands;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.Placeholders;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The jobs of a command line: where their inputs come from, and what each one runs. */
final class JobSource {
  /** Linux gives arguments and environment at least 128 KB together, and one script no more. */
  private static final int FILL_BYTES = 120 << 10;

  private static final int MANY = 999_999_999;

  final Command command;
  final Placeholders placeholders;

  /** What stands before each line, if anything. */
  final @Nullable TextTemplate tag;

  private final CommandLine line;
  private final int slots;
  private final int perJob;
  private final int needed;
  private final @Nullable Blocks blocks;
  private final Rows rows;
  private long sequence;

  JobSource(CommandLine line, Environment environment, int slots) {
    line.exclude(Option.PIPE, Option.CSV, Option.COLSEP, Option.FILL, Option.LINK);
    line.exclude(Option.MAX_ARGS, Option.MAX_REPLACE_ARGS);
    line.require(Option.BLOCK, Option.PIPE);
    this.line = line;
    this.slots = slots;
    boolean piped = line.has(Option.PIPE);
    OptionValue count =
        line.value(line.has(Option.MAX_ARGS) ? Option.MAX_ARGS : Option.MAX_REPLACE_ARGS);
    perJob = count == null ? -1 : count.atLeast(piped ? 1 : 0);
    if (line.command().isEmpty() && (piped || perJob == 0)) {
      throw new CommandError(
          (count == null || piped ? "--pipe" : count.spelling()) + " needs a command");
    }
    OptionValue replace = line.value(Option.REPLACE);
    if (replace != null && replace.text().isEmpty()) {
      throw replace.isNot("one or more characters");
    }
    String whole = replace == null ? Placeholders.BRACES : replace.text();
    blocks = piped ? new Blocks(line, perJob) : null;
    Inputs inputs = piped ? Inputs.NONE : Inputs.open(line);
    long most = line.has(Option.FILL) ? MANY : (long) inputs.width() * Math.max(1, perJob);
    int width = (int) Math.min(MANY, most);
    placeholders = new Placeholders(whole, inputs.columns(), perJob == 0 ? 0 : width);
    command = Commands.of(line, placeholders, environment.shell(), environment::hasFunction);
    OptionValue tagString = line.value(Option.TAGSTRING);
    if (tagString != null) {
      Placeholders ofTag = new Placeholders(whole, inputs.columns(), width);
      tag = TextTemplate.of(Bytes.unescape(tagString.text()), ofTag);
    } else {
      tag = line.has(Option.TAG) ? TextTemplate.INPUTS : null;
    }
    needed = Math.max(command.positionsNeeded(), tag == null ? 0 : tag.positionsNeeded());
    rows = batched(inputs.rows());
  }

  private Rows batched(Rows single) {
    if (perJob > 1) {
      return Batches.of(single, perJob);
    }
    if (perJob >= 0 || !line.has(Option.FILL)) {
      return single;
    }
    long bare = bytes(List.of());
    return Batches.filling(single, FILL_BYTES - bare, row -> bytes(row.values()) - bare, slots);
  }

  /** The room that a job with these inputs needs, with some to spare for longer numbers. */
  private long bytes(List<String> values) {
    long bytes = 0;
    for (String argument : command.arguments(new PlaceholderValues(values, 1, 1))) {
      bytes += argument.length() + 24;
    }
    return bytes;
  }

  boolean isPiped() {
    return blocks != null;
  }

  /** Returns the next job, or null at the end. For one thread. */
  @Nullable Job next() {
    if (blocks != null) {
      byte[] block = blocks.next();
      return block == null ? null : new Job(new PlaceholderValues(List.of(), ++sequence, 0), block);
    }
    Row row = rows.next();
    if (row == null) {
      return null;
    }
    PlaceholderValues binding = new PlaceholderValues(row.values(), ++sequence, 0);
    // The last of several batches may be short.
    if (row.values().size() < needed && perJob <= 1 && !line.has(Option.FILL)) {
      throw row.fault("has no cell for {" + needed + "}, only " + row.values().size());
    }
    String objection = command.objection(binding);
    if (objection != null) {
      throw row.fault(objection);
    }
    return new Job(binding, null);
  }

  /** Counts the jobs by reading the inputs a second time. Returns -1 where that cannot be done. */
  long count() {
    if (blocks != null || !Inputs.canBeReadTwice(line)) {
      return -1;
    }
    try {
      Rows again = batched(Inputs.open(line).rows());
      long count = 0;
      while (again.next() != null) {
        count++;
      }
      return count;
    } catch (CommandError _) {
      // The run meets it too, in its turn.
      return -1;
    }
  }
}
