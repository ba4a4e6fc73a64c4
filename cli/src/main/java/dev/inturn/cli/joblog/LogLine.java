package dev.inturn.cli.joblog;

import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.process.Signals;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One line of a job log, in GNU parallel's nine columns. The format is a released one: see
 * docs/job-log.md before changing anything here.
 *
 * @param sent the bytes of standard input
 * @param command as it stands in the log, on one line
 */
record LogLine(long sequence, long sent, boolean failed, String command) {
  static final String HEADER =
      "Seq\tHost\tStarttime\tJobRuntime\tSend\tReceive\tExitval\tSignal\tCommand";

  private static final Pattern FORM =
      Pattern.compile(
          "(\\d{1,18})\t[^\t]*\t *[\\d.]+\t *-?[\\d.]+\t(\\d{1,18})\t\\d+\t(-?\\d+)\t(\\d+)\t(.*)",
          Pattern.DOTALL);

  /** Returns null for a line of another form. */
  static @Nullable LogLine parse(String line) {
    Matcher form = FORM.matcher(line);
    if (!form.matches()) {
      return null;
    }
    return new LogLine(
        Long.parseLong(form.group(1)),
        Long.parseLong(form.group(2)),
        !form.group(3).equals("0") || !form.group(4).equals("0"),
        // GNU parallel writes a newline as NUL, and other control characters as they are.
        oneLine(form.group(5).replace('\0', '\n')));
  }

  static String format(Job job, JobEnd ending, long startMillis, String command) {
    boolean timedOut = ending.cause() == JobEnd.Cause.TIME_OUT;
    String runtime = seconds((job.endedAt - job.startedAt) / 1_000_000);
    return String.join(
        "\t",
        Long.toString(job.binding.sequence()),
        ":",
        seconds(startMillis),
        " ".repeat(Math.max(0, 10 - runtime.length())) + runtime,
        Integer.toString(Math.max(0, job.sent)),
        Long.toString(job.received),
        Integer.toString(timedOut ? -1 : ending.exit().code()),
        Integer.toString(timedOut ? Signals.TERM : ending.exit().signal()),
        oneLine(command) + "\n");
  }

  private static String seconds(long millis) {
    return millis / 1000 + "." + Long.toString(1000 + millis % 1000).substring(1);
  }

  /** Writes a command that has control characters as one that does the same without them. */
  static String oneLine(String command) {
    StringBuilder escaped = new StringBuilder("eval $'");
    boolean needed = false;
    for (int i = 0; i < command.length(); i++) {
      char c = command.charAt(i);
      if (c < ' ' || c == 127) {
        needed = true;
        int named = "\t\n\r".indexOf(c);
        escaped.append('\\');
        escaped.append(
            named >= 0 ? "tnr".charAt(named) : "x" + HexFormat.of().toHexDigits((byte) c));
      } else {
        escaped.append(c == '\\' || c == '\'' ? "\\" : "").append(c);
      }
    }
    return needed ? escaped.append('\'').toString() : command;
  }
}
