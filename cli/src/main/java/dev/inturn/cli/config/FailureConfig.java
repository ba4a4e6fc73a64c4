package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Signals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What happens to jobs that fail or take too long.
 *
 * @param timeout zero if there is no fixed one
 * @param timeoutPercent the time-out in percent of the median time, or 0
 * @param termination the signals that end a job, before KILL
 */
public record FailureConfig(
    Duration timeout, double timeoutPercent, int attempts, HaltRule halt, List<Step> termination) {

  /** A signal, and how long the job then has to end. */
  public record Step(String signal, Duration patience) {}

  static FailureConfig of(CommandLine line) {
    OptionValue timeout = line.value(Option.TIMEOUT);
    OptionValue retries = line.value(Option.RETRIES);
    OptionValue halt = line.value(Option.HALT);
    OptionValue steps = line.value(Option.TERMSEQ);
    double percent = timeout == null ? 0 : timeout.percent();
    int attempts = retries == null ? 1 : retries.atLeast(0);
    List<Step> usual = line.isGnu() ? List.of(term(200), term(100), term(50)) : List.of(term(1000));
    return new FailureConfig(
        timeout == null || percent > 0 ? Duration.ZERO : timeout.duration(),
        percent,
        attempts == 0 ? Integer.MAX_VALUE : attempts,
        halt == null ? HaltRule.NEVER : HaltRule.of(halt),
        steps == null ? usual : steps(steps));
  }

  /** Returns the names of the signals that end a job. */
  public List<String> signals() {
    List<String> names = new ArrayList<>();
    for (Step step : termination) {
      names.add(step.signal());
    }
    return names;
  }

  private static Step term(int millis) {
    return new Step("TERM", Duration.ofMillis(millis));
  }

  private static List<Step> steps(OptionValue value) {
    String[] words = value.text().split(",", -1);
    List<Step> steps = new ArrayList<>();
    boolean killed = false;
    for (int i = 0; i < words.length; i += 2) {
      String signal = Signals.name(words[i].toUpperCase(Locale.ROOT).replaceFirst("^SIG", ""));
      int millis = i + 1 < words.length ? OptionValue.digits(words[i + 1]) : 0;
      if (signal.isEmpty() || millis < 0) {
        throw value.isNot("signals and milliseconds in turn, as in INT,500,TERM,200,KILL");
      } else if (!killed) {
        killed = signal.equals("KILL");
        steps.add(new Step(signal, Duration.ofMillis(killed ? 0 : millis)));
      }
    }
    return steps;
  }
}
