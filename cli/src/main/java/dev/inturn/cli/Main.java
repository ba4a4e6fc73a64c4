package dev.inturn.cli;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Help;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.run.Run;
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
      run(new CommandLine(Environment.arguments(args)));
    } catch (Throwable t) {
      try {
        print(FileDescriptor.err, CommandError.line(CommandError.of(t).getMessage()));
      } catch (IOException _) {
        // The status is all that is left to tell.
      }
      Runtime.getRuntime().halt(CommandError.STATUS);
    }
  }

  private static void run(CommandLine line) throws IOException, InterruptedException {
    if (line.has(Option.HELP) || line.has(Option.VERSION)) {
      print(FileDescriptor.out, line.has(Option.HELP) ? Help.usage() : Help.version());
    } else if (line.command().isEmpty() && line.sources().isEmpty() && Environment.isTerminal(0)) {
      throw new CommandError("no command and no inputs; see inturn --help");
    } else {
      new Run(line, new Environment()).execute();
    }
  }

  private static void print(FileDescriptor descriptor, String bytes) throws IOException {
    new FileOutputStream(descriptor).write(Bytes.toArray(bytes));
  }
}
