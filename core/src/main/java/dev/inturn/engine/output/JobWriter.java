package dev.inturn.engine.output;

import dev.inturn.engine.text.Channel;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Puts one job's bytes into the group's buffer. Tags and separators are added here, so they take no
 * room while output is held. Guarded by the lock of the destinations.
 */
final class JobWriter {
  /** Where the job stands on one channel. */
  private static final class Line {
    final byte[] tag;
    boolean begun;

    Line(byte[] tag) {
      this.tag = tag;
    }
  }

  private final Label tag;
  private @Nullable Line out;
  private @Nullable Line err;

  JobWriter(Label tag) {
    this.tag = tag;
  }

  void write(OutputBuffer to, Channel channel, byte[] bytes, int offset, int length)
      throws IOException {
    Line line = lineOn(to, channel);
    int end = offset + length;
    for (int from = offset; from < end; ) {
      int stop = line.tag.length == 0 ? end : endOfLine(bytes, from, end);
      if (!line.begun) {
        to.append(channel, line.tag, 0, line.tag.length);
      }
      to.append(channel, bytes, from, stop - from);
      line.begun = bytes[stop - 1] != '\n';
      from = stop;
    }
  }

  private Line lineOn(OutputBuffer to, Channel channel) throws IOException {
    Line line = channel == Channel.STDOUT ? out : err;
    if (line == null) {
      line = new Line(tag.on(channel, to.charset(channel)));
      if (channel == Channel.STDOUT) {
        out = line;
      } else {
        err = line;
      }
      to.separate(channel);
    }
    return line;
  }

  private static int endOfLine(byte[] bytes, int from, int end) {
    for (int i = from; i < end; i++) {
      if (bytes[i] == '\n') {
        return i + 1;
      }
    }
    return end;
  }
}
