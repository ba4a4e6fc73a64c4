package dev.inturn.cli.options;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * When to end a run early.
 *
 * @param now whether running jobs are stopped, rather than left to finish
 * @param event what is counted
 * @param count how many of them end the run
 */
public record HaltRule(boolean now, Event event, long count) {
  /** Runs every job. */
  public static final HaltRule NEVER = new HaltRule(false, Event.DONE, Long.MAX_VALUE);

  /** The ends of jobs that count. */
  public enum Event {
    FAIL,
    SUCCESS,
    DONE
  }

  /** Reads the value of {@code --halt}. */
  public static HaltRule of(OptionValue value) {
    String text =
        switch (value.text()) {
          case "1" -> "soon,fail=1";
          case "2" -> "now,fail=1";
          default -> value.text();
        };
    if (text.equals("never") || text.equals("0")) {
      return NEVER;
    }
    Matcher form = Pattern.compile("(now|soon),(fail|success|done)=([1-9]\\d{0,8})").matcher(text);
    if (!form.matches()) {
      throw value.isNot("never, or now or soon with fail=N, success=N or done=N, as in now,fail=1");
    }
    return new HaltRule(
        form.group(1).equals("now"),
        Event.valueOf(form.group(2).toUpperCase(Locale.ROOT)),
        Long.parseLong(form.group(3)));
  }

  /** Tells whether a job that ended this way counts. */
  public boolean counts(boolean failed) {
    return event == Event.DONE || failed == (event == Event.FAIL);
  }
}
