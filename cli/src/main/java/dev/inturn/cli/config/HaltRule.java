package dev.inturn.cli.config;

import dev.inturn.cli.options.OptionValue;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * When to end a run early.
 *
 * @param now whether running jobs are stopped, rather than left to finish
 * @param event what is counted
 * @param amount how many of them end the run
 * @param percent whether that is a percentage of all jobs
 */
public record HaltRule(boolean now, Event event, double amount, boolean percent) {
  /** Runs every job. */
  public static final HaltRule NEVER =
      new HaltRule(false, Event.DONE, Double.POSITIVE_INFINITY, false);

  /** The ends of jobs that count. */
  public enum Event {
    FAIL,
    SUCCESS,
    DONE
  }

  static HaltRule of(OptionValue value) {
    String text =
        switch (value.text()) {
          case "0" -> "never";
          case "1" -> "soon,fail=1";
          case "2" -> "now,fail=1";
          case "-1" -> "soon,success=1";
          case "-2" -> "now,success=1";
          default -> value.text().matches("[\\d.]+%") ? "soon,fail=" + value.text() : value.text();
        };
    Matcher form =
        Pattern.compile(
                "(never|now|soon),(fail|success|done)=([1-9]\\d{0,8}|\\d{1,3}(?:\\.\\d+)?(?=%))(%?),?")
            .matcher(text);
    if (!text.equals("never") && !form.matches()) {
      throw value.isNot("never, or now or soon with fail=N, success=N or done=N, as in now,fail=1");
    } else if (text.startsWith("never")) {
      return NEVER;
    }
    return new HaltRule(
        form.group(1).equals("now"),
        Event.valueOf(form.group(2).toUpperCase(Locale.ROOT)),
        Double.parseDouble(form.group(3)),
        !form.group(4).isEmpty());
  }

  /** Tells whether a job that ended this way counts. */
  public boolean counts(boolean failed) {
    return event == Event.DONE || failed == (event == Event.FAIL);
  }

  /** Tells whether this many counted jobs end a run. The total matters for a percentage only. */
  public boolean isReached(long counted, long total) {
    return percent ? 100.0 * counted >= amount * total : counted >= amount;
  }
}
