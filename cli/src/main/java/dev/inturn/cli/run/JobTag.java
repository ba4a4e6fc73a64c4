package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.OutputStream;

/** What stands before each line of a job's output. The library puts it after each line feed. */
final class JobTag {
  private final TextTemplate template;
  private final boolean namesHost;
  private final boolean coloured;

  /** Whether {@link #around} has anything to add. */
  final boolean followsReturn;

  JobTag(Configuration config, TextTemplate template) {
    this.template = template;
    namesHost = config.output().marks().tag() == null;
    coloured = config.output().marks().coloured();
    followsReturn = coloured || config.follows(Rule.TAG_FOLLOWS_CARRIAGE_RETURN);
  }

  /** Escapes the inputs alone on a terminal, since the template may hold colours on purpose. */
  byte[] bytes(int descriptor, CommandJob job, PlaceholderValues values) {
    String text =
        namesHost && job.requiredHost != null
            ? TerminalText.on(descriptor, job.requiredHost)
            : template.text(values, value -> TerminalText.on(descriptor, value));
    return Bytes.toArray((coloured ? TagColours.of(job.number()) : "") + text + "\t");
  }

  /**
   * Returns a stream that adds what the library does not. Closing it ends a coloured line, and
   * nothing else.
   */
  OutputStream around(int descriptor, StartedJob started, OutputStream out) {
    byte[] tag = bytes(descriptor, started.job(), started.values());
    return new BulkOutput() {
      private byte last = '\n';

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        int start = offset;
        for (int i = offset; followsReturn && i < offset + length; last = bytes[i++]) {
          boolean resets = coloured && (bytes[i] == '\n' || bytes[i] == '\r');
          if (last == '\r' || resets) {
            out.write(bytes, start, i - start);
            out.write(tag, 0, last == '\r' ? tag.length : 0);
            out.write(Bytes.toArray(resets ? TagColours.RESET : ""));
            start = i;
          }
        }
        out.write(bytes, start, offset + length - start);
      }

      @Override
      public void close() throws IOException {
        if (coloured && last != '\n') {
          write('\n');
        }
      }
    };
  }
}
