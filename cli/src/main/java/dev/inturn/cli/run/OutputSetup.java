package dev.inturn.cli.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inturn.Jobs;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.FileNames;
import dev.inturn.io.OutputGroup;
import java.nio.file.Files;
import java.nio.file.Path;

/** Turns the output options into those of the library. */
final class OutputSetup {
  private OutputSetup() {}

  static OutputGroup.Builder builder(CommandLine line, Environment environment, Jobs jobs) {
    line.exclude(Option.UNGROUP, Option.GROUP, Option.SEPARATOR);
    OutputGroup.Builder builder = OutputGroup.builder(jobs).charset(ISO_8859_1);
    if (line.has(Option.UNGROUP)) {
      builder.passThrough();
    } else if (SlotCount.attempts(line) > 1) {
      builder.lastAttemptOnly();
    }
    if (line.has(Option.GROUP)) {
      builder.wholeJobs().stderrLast();
    }
    OptionValue separator = line.value(Option.SEPARATOR);
    if (separator != null) {
      String text = Bytes.unescape(separator.text());
      builder.separator(text.endsWith("\n") ? text : text + "\n");
    }
    OptionValue chosen = line.value(Option.TMPDIR);
    Path directory =
        FileNames.path(chosen == null ? environment.get("TMPDIR", "/tmp") : chosen.text());
    if (Files.isDirectory(directory) && Files.isWritable(directory)) {
      builder.spillTo(directory);
    } else if (chosen != null) {
      throw chosen.isNot("a writable directory");
    } else {
      builder.noSpill();
    }
    return builder;
  }
}
