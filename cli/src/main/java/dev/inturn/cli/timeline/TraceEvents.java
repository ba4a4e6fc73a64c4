package dev.inturn.cli.timeline;

import dev.inturn.cli.text.Quoting;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** The Trace Event format, which Perfetto opens: a track per slot, and one for the waits. */
final class TraceEvents {
  private TraceEvents() {}

  static void write(List<Bar> bars, Writer out) throws IOException {
    out.write("{\"traceEvents\":[\n");
    out.write("{\"ph\":\"M\",\"pid\":1,\"name\":\"process_name\",\"args\":{\"name\":\"inturn\"}}");
    int slots = bars.stream().mapToInt(Bar::slot).max().orElse(0);
    for (int track = 1; track <= slots + 1; track++) {
      String name = track > slots ? "delivered" : "slot " + track;
      event(out, "M", "thread_name", track, 0, "\"args\":{\"name\":\"" + name + "\"}");
    }
    for (Bar bar : bars) {
      String result = "\"result\":\"" + bar.ending().describe() + "\"";
      String facts = "\"args\":{\"job\":" + bar.sequence() + "," + result + "}";
      String wait = "\"cat\":\"wait\",\"id\":" + bar.sequence();
      String duration = "\"dur\":" + (bar.end() - bar.start()) + ",";
      event(out, "X", bar.label(), bar.slot(), bar.start(), duration + facts);
      event(out, "b", "waiting for its turn", bar.slot(), bar.end(), wait + "," + facts);
      event(out, "e", "waiting for its turn", bar.slot(), bar.delivered(), wait);
      event(out, "i", bar.label(), slots + 1, bar.delivered(), "\"s\":\"t\"," + facts);
    }
    out.write("\n]}\n");
  }

  /** Names hold no control characters. */
  private static void event(
      Writer out, String phase, String name, int track, long time, String rest) throws IOException {
    out.write(",\n{\"ph\":\"" + phase + "\",\"name\":\"" + Quoting.backslash(name, "\\\""));
    out.write("\",\"pid\":1,\"tid\":" + track + ",\"ts\":" + time + "," + rest + "}");
  }
}
