package dev.inturn.cli.progress;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.job.JobState;
import dev.inturn.cli.job.StartedJob;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/** The state of a run, and the words for it. Guarded by itself. */
public final class ProgressCounts implements JobObserver {
  private static final long SECOND = 1_000_000_000;

  private final LongSupplier clock;
  private final long startedAt;
  private final TreeMap<Long, JobState> running = new TreeMap<>();
  private final TreeMap<Long, JobState> waiting = new TreeMap<>();
  private long queued;
  private long skipped;
  private long counted = -1;
  private boolean inputEnded;
  private boolean over;
  private long done;
  private long failed;

  ProgressCounts(LongSupplier clock) {
    this.clock = clock;
    this.startedAt = clock.getAsLong();
  }

  /** Takes the number of jobs, skipped ones included, or -1 if that is unknown. */
  synchronized void counted(long jobs) {
    counted = jobs;
  }

  @Override
  public synchronized void queued(CommandJob job) {
    queued++;
  }

  @Override
  public synchronized void skipped() {
    skipped++;
  }

  @Override
  public synchronized void inputEnded() {
    inputEnded = true;
  }

  @Override
  public synchronized void started(StartedJob started) {
    running.put(started.job().number(), started);
  }

  @Override
  public synchronized void ended(EndedJob ended) {
    JobEnd ending = ended.end();
    running.remove(ended.job().number());
    waiting.put(ended.job().number(), ended);
    done += ending.cause() == JobEnd.Cause.STOP ? 0 : 1;
    failed += ending.failed() ? 1 : 0;
  }

  @Override
  public synchronized void delivered(EndedJob ended) {
    waiting.remove(ended.job().number());
  }

  @Override
  public synchronized void close() {
    over = true;
  }

  private long total() {
    return inputEnded ? queued : counted < 0 ? -1 : Math.max(queued, counted - skipped);
  }

  /** Returns the counts, in as full a form as fits the columns. */
  synchronized String summary(int columns, boolean bar) {
    long total = total();
    double rate = (double) done * SECOND / Math.max(1, clock.getAsLong() - startedAt);
    String count = done + (total < 0 ? "" : "/" + total);
    String left =
        total > done && done > 0 && !over
            ? time((long) ((total - done) / rate * SECOND) + SECOND - 1)
            : "";
    String text = count + " done, " + running.size() + " running, " + failed + " failed";
    text += String.format(Locale.ROOT, rate < 1 ? ", %.2f/s" : ", %.1f/s", rate);
    text += left.isEmpty() ? "" : ", " + left + " left";
    text += skipped > 0 ? ", " + skipped + " skipped" : "";
    if (text.length() + "100% ".length() > columns) {
      text = count + " " + running.size() + " run " + failed + " fail " + left;
    }
    if (total < 0) {
      return text;
    }
    double part = total == 0 ? 1 : (double) done / total;
    String percent = (int) (100 * part) + "% ";
    // The room for the counts is fixed where it can be, so that the bar keeps its length.
    int cells =
        bar ? Math.min(40, columns - Math.max(text.length() + 8, Math.min(columns - 10, 64))) : 0;
    int full = (int) (cells * part);
    return (cells < 5 ? "" : "[" + "#".repeat(full) + "-".repeat(cells - full) + "] ")
        + percent
        + text;
  }

  /** Returns up to {@code most} lines on active jobs, in order. Running ones are left out last. */
  synchronized List<String> jobs(int most) {
    int active = running.size() + waiting.size();
    int room = active > most ? most - 1 : most;
    TreeMap<Long, JobState> shown = new TreeMap<>();
    for (TreeMap<Long, JobState> jobs : List.of(running, waiting)) {
      for (Iterator<JobState> each = jobs.values().iterator();
          each.hasNext() && shown.size() < room; ) {
        JobState state = each.next();
        shown.put(state.job().number(), state);
      }
    }
    List<String> lines = new ArrayList<>();
    for (JobState state : shown.values()) {
      lines.add(
          String.format(
              Locale.ROOT,
              "%6d %-15s %s",
              state.job().number(),
              describe(state),
              state.job().label()));
    }
    if (active > lines.size() && most > 0) {
      lines.add("       and " + (active - lines.size()) + " more");
    }
    return lines;
  }

  private String describe(JobState state) {
    return switch (state) {
      case CommandJob _ -> "queued";
      case StartedJob started -> "running " + time(clock.getAsLong() - started.startedAt());
      case EndedJob ended ->
          (ended.end().failed() ? "failed" : ended.end().describe()) + ", waiting";
    };
  }

  private static String time(long nanos) {
    long seconds = nanos / SECOND;
    if (seconds < 60) {
      return seconds + "s";
    }
    return seconds < 3600
        ? String.format(Locale.ROOT, "%dm%02ds", seconds / 60, seconds % 60)
        : String.format(Locale.ROOT, "%dh%02dm", seconds / 3600, seconds / 60 % 60);
  }
}
