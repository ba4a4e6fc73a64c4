package dev.inturn.cli.joblog;

import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.template.Command;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One line of a job log, in GNU parallel's nine columns. The format is a released one: see
 * docs/job-log.md before changing anything here.
 *
 * @param times the start and the runtime, with the tab between them
 * @param sent the bytes of standard input
 * @param received the bytes of standard output
 * @param command as it stands in the log, on one line
 */
record LogLine(
    long sequence,
    String host,
    String times,
    long sent,
    long received,
    int code,
    int signal,
    String command) {
  static final String HEADER =
      "Seq\tHost\tStarttime\tJobRuntime\tSend\tReceive\tExitval\tSignal\tCommand";

  private static final int TIMED_OUT = -1;

  /** GNU parallel's status for a job that {@code skip()} has dropped. */
  private static final int SKIPPED = -2;

  private static final Pattern FORM =
      Pattern.compile(
          "(\\d{1,18})\t([^\t]*)\t( *[\\d.]+\t *-?[\\d.]+)\t(\\d{1,18})\t(\\d{1,18})\t(-?\\d{1,9})\t(\\d{1,9})\t(.*)",
          Pattern.DOTALL);

  /** Returns null for a line of another form. */
  static @Nullable LogLine parse(String line) {
    Matcher form = FORM.matcher(line);
    if (!form.matches()) {
      return null;
    }
    return new LogLine(
        Long.parseLong(form.group(1)),
        form.group(2),
        form.group(3),
        Long.parseLong(form.group(4)),
        Long.parseLong(form.group(5)),
        Integer.parseInt(form.group(6)),
        Integer.parseInt(form.group(7)),
        // GNU parallel writes a newline as NUL, and other control characters as they are.
        oneLine(form.group(8).replace('\0', '\n')));
  }

  static LogLine of(EndedJob ended, String command) {
    JobEnd end = ended.end();
    boolean timedOut = end.cause() == JobEnd.Cause.TIME_OUT;
    long start =
        System.currentTimeMillis() - (System.nanoTime() - ended.start().startedAt()) / 1_000_000;
    String runtime = seconds(ended.nanos() / 1_000_000);
    return new LogLine(
        ended.job().number(),
        oneLine(ended.host()),
        seconds(start) + "\t" + " ".repeat(Math.max(0, 10 - runtime.length())) + runtime,
        ended.job().sent(),
        ended.received(),
        timedOut ? TIMED_OUT : end.exit().code(),
        timedOut ? Signals.TERM : end.exit().signal(),
        command);
  }

  boolean failed() {
    return (code != 0 && code != SKIPPED) || signal != 0;
  }

  JobEnd ending() {
    return new JobEnd(
        code == TIMED_OUT ? JobEnd.Cause.TIME_OUT : JobEnd.Cause.ITSELF, new Exit(code, signal));
  }

  LogLine numbered(long number) {
    return new LogLine(number, host, times, sent, received, code, signal, command);
  }

  /** Returns the line without its line end. */
  String text() {
    return sequence + "\t" + host + "\t" + times + "\t" + sent + "\t" + received + "\t" + code
        + "\t" + signal + "\t" + command;
  }

  private static String seconds(long millis) {
    return millis / 1000 + "." + Long.toString(1000 + millis % 1000).substring(1);
  }

  /** Writes a command that has control characters as one that does the same without them. */
  static String oneLine(String command) {
    StringBuilder escaped = new StringBuilder(Command.ESCAPED);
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
