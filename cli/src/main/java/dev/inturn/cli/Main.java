package dev.inturn.cli;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.CoreCount;
import dev.inturn.cli.config.Inquiry;
import dev.inturn.cli.config.RecordedVariables;
import dev.inturn.cli.manual.Help;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Helper;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.run.CommandRun;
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
      Helper.endAll();
      Runtime.getRuntime().halt(CommandError.STATUS);
    }
  }

  private static void run(CommandLine line, Environment environment)
      throws IOException, InterruptedException {
    Inquiry inquiry = Inquiry.of(line);
    if (inquiry != null) {
      Runtime.getRuntime().halt(answer(inquiry, line, environment));
    } else if (line.command().isEmpty()
        && line.sources().isEmpty()
        && Environment.isTerminal(0)
        && !line.has(Option.RETRY_FAILED)) {
      throw new CommandError("no command and no inputs; see inturn --help");
    }
    new CommandRun(Configuration.of(line, environment), environment).execute();
  }

  /** Prints the answer, and returns the status. */
  private static int answer(Inquiry inquiry, CommandLine line, Environment environment)
      throws IOException {
    print(
        FileDescriptor.out,
        switch (inquiry) {
          case HELP -> Help.usage();
          case VERSION -> Help.version();
          case VERSION_AFTER_GNU_PARALLELS ->
              "GNU parallel " + Help.GNU_VERSION + "\nThis is the GNU mode of " + Help.version();
          case NUMBER_OF_CORES -> CoreCount.of(line).available() + "\n";
          case CITATION -> {
            print(
                FileDescriptor.err,
                CommandError.line("there is nothing to cite, and no notice to silence"));
            yield "";
          }
          case RECORD_ENV -> {
            RecordedVariables.record(environment);
            yield "";
          }
          case MIN_VERSION -> Help.GNU_VERSION + "\n";
        });
    OptionValue least = line.value(Option.MIN_VERSION);
    return least == null || least.atLeast(0) <= Help.GNU_VERSION ? 0 : CommandError.STATUS;
  }

  private static void print(FileDescriptor descriptor, String bytes) throws IOException {
    new FileOutputStream(descriptor).write(Bytes.toArray(bytes));
  }
}
