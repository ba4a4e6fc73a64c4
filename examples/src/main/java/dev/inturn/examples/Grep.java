package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inturn.Jobs;
import dev.inturn.io.OutputGroup;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Prints the lines of files that match a pattern, as a serial loop over the files would. */
public final class Grep {
  private Grep() {}

  public static void main(String[] args) throws InterruptedException {
    if (args.length < 2) {
      System.err.println("usage: examples/run Grep PATTERN FILE...");
      System.exit(2);
    }
    Pattern pattern = Pattern.compile(args[0]);
    try (OutputGroup<RuntimeException> group = OutputGroup.builder(Jobs.perCore()).open()) {
      for (String file : List.of(args).subList(1, args.length)) {
        group.add((stdout, stderr) -> grep(pattern, file, stdout, stderr));
      }
      group.join();
    }
  }

  /** Reads Latin-1, so that lines in any encoding come out as the bytes that they were. */
  private static void grep(Pattern pattern, String file, PrintStream stdout, PrintStream stderr) {
    try (BufferedReader lines = Files.newBufferedReader(Path.of(file), ISO_8859_1)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (pattern.matcher(line).find()) {
          stdout.print(file + ":");
          stdout.writeBytes((line + "\n").getBytes(ISO_8859_1));
        }
      }
    } catch (IOException e) {
      stderr.println("cannot read " + file + ": " + e);
    }
  }
}
