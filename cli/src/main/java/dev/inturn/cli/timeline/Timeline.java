package dev.inturn.cli.timeline;

import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Records when each job ran and was delivered, and writes the picture when the run is over. */
public final class Timeline implements JobObserver {
  private final String name;
  private final boolean svg;
  private final long origin = System.nanoTime();
  private final List<Bar> bars = new ArrayList<>();

  /** Makes sure now that the file can be written, and leaves its contents for later. */
  public Timeline(String name) {
    this.name = name;
    svg = name.toLowerCase(Locale.ROOT).endsWith(".svg");
    try {
      Path path = FileNames.path(name);
      Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND).close();
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  @Override
  public void delivered(EndedJob ended) {
    long start = micros(ended.start().startedAt());
    long end = micros(ended.endedAt());
    long now = micros(System.nanoTime());
    bars.add(
        new Bar(
            ended.job().number(),
            ended.job().label(),
            ended.start().slot(),
            start,
            end,
            now,
            ended.end()));
  }

  private long micros(long nanoTime) {
    return (nanoTime - origin) / 1000;
  }

  @Override
  public void close() {
    bars.sort(Comparator.comparingLong(Bar::sequence));
    try (Writer out = Files.newBufferedWriter(FileNames.path(name))) {
      if (svg) {
        new Svg(bars, out).write();
      } else {
        TraceEvents.write(bars, out);
      }
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  private CommandError unwritable(IOException cause) {
    return new CommandError("cannot write the timeline " + name, cause);
  }
}
