package dev.inturn.cli;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.source.JobSource;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.ShellWords;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;

/** A command line taken as far as it goes without a process. Text is a char per byte. */
public final class Fixture {
  public final Environment environment;
  public final Configuration config;
  public final Warnings warnings = new Warnings();

  /** The warnings so far. */
  public final List<String> said = new ArrayList<>();

  /** Takes the arguments as a shell would split them, and variables beside the path. */
  public Fixture(String arguments, String... variables) {
    List<String> entries = new ArrayList<>(List.of(variables));
    entries.addAll(List.of("PATH=" + System.getenv("PATH"), "PARALLEL_SHELL=bash"));
    environment = new Environment(entries);
    config =
        Configuration.of(CommandLine.parse(ShellWords.split(arguments), environment), environment);
    warnings.printWith(said::add);
  }

  public static Configuration config(String arguments) {
    return new Fixture(arguments).config;
  }

  /** Opens the inputs, for two slots. */
  public JobSource source() {
    return new JobSource(config, environment, 2, () -> false, warnings);
  }

  /** Hands each job's text to the consumer, up to the first fault. */
  public void forEachCommand(Consumer<String> consumer) {
    JobSource source = source();
    for (CommandJob job = source.next(() -> {}); job != null; job = source.next(() -> {})) {
      consumer.accept(source.templates.command.text(job.binding.inSlot(7)));
    }
  }

  /** Returns the text of each job in slot 7, with a bar between them. */
  public String commands() {
    StringJoiner all = new StringJoiner(" | ");
    forEachCommand(all::add);
    return all.toString();
  }

  /** Returns a job that has its number as its input. */
  public static CommandJob job(long number) {
    return new CommandJob(PlaceholderValues.of(List.of("in" + number), number), number, null, null);
  }

  /** Returns a job that ended by itself some time ago. */
  public static EndedJob ended(CommandJob job, int status, long ranMillis, long agoMillis) {
    long end = System.nanoTime() - agoMillis * 1_000_000;
    return new EndedJob(
        new StartedJob(job, 1, end - ranMillis * 1_000_000), ":", end, 0, exit(status));
  }

  public static JobEnd exit(int status) {
    return new JobEnd(JobEnd.Cause.ITSELF, new Exit(status, 0));
  }

  /** Writes a file, and returns its name. */
  public static String file(Path directory, String name, String bytes) throws IOException {
    return Files.write(directory.resolve(name), Bytes.toArray(bytes)).toString();
  }
}
