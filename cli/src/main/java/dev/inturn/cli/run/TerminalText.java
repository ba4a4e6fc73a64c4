package dev.inturn.cli.run;

import dev.inturn.cli.job.Job;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Printable;
import java.util.ArrayList;
import java.util.List;

/** Inputs that inturn itself prints: exact into a file or a pipe, escaped on a terminal. */
final class TerminalText {
  private TerminalText() {}

  static String on(int descriptor, String bytes) {
    return Environment.isTerminal(descriptor) ? Bytes.encode(Printable.text(bytes)) : bytes;
  }

  /** Escapes the inputs alone, since the template may hold colours on purpose. */
  static byte[] tag(int descriptor, TextTemplate template, Job job) {
    List<String> values = new ArrayList<>();
    for (String value : job.binding.values()) {
      values.add(on(descriptor, value));
    }
    return Bytes.toArray(
        template.text(new PlaceholderValues(values, job.binding.sequence(), job.slot)) + "\t");
  }
}
