package dev.inturn.cli;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.manual.Help;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.run.Run;
import dev.inturn.cli.run.Training;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;

/** The {@code inturn} command. Start it through {@code bin/inturn}. */
public final class Main {
  private Main() {}

  /** Runs the command. */
  public static void main(String[] args) {
    try {
      Platform.prepare();
      Environment environment = new Environment();
      if (Boolean.getBoolean("inturn.training")) {
        Training.prepareOtherForms(environment);
      }
      run(CommandLine.parse(Environment.arguments(args), environment), environment);
    } catch (Throwable t) {
      try {
        print(FileDescriptor.err, CommandError.line(CommandError.of(t).getMessage()));
      } catch (IOException _) {
        // The status is all that is left to tell.
      }
      Runtime.getRuntime().halt(CommandError.STATUS);
    }
  }

  private static void run(CommandLine line, Environment environment)
      throws IOException, InterruptedException {
    OptionValue least = line.value(Option.MIN_VERSION);
    if (line.has(Option.HELP) || line.has(Option.VERSION)) {
      print(FileDescriptor.out, line.has(Option.HELP) ? Help.usage() : Help.version(line.isGnu()));
    } else if (line.has(Option.NUMBER_OF_CORES)) {
      print(FileDescriptor.out, Runtime.getRuntime().availableProcessors() + "\n");
    } else if (least != null) {
      print(FileDescriptor.out, Help.GNU_VERSION + "\n");
      Runtime.getRuntime().halt(least.atLeast(0) <= Help.GNU_VERSION ? 0 : CommandError.STATUS);
    } else if (line.command().isEmpty()
        && line.sources().isEmpty()
        && Environment.isTerminal(0)
        && !line.has(Option.RETRY_FAILED)) {
      throw new CommandError("no command and no inputs; see inturn --help");
    } else {
      new Run(Configuration.of(line, environment), environment).execute();
    }
  }

  private static void print(FileDescriptor descriptor, String bytes) throws IOException {
    new FileOutputStream(descriptor).write(Bytes.toArray(bytes));
  }
}
