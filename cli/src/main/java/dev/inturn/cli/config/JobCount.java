package dev.inturn.cli.config;

import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.options.SettingsFile;
import dev.inturn.cli.text.FileNames;
import java.nio.file.Files;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A number of jobs that may depend on the number of cores: {@code perCore × cores + fixed}.
 *
 * @param rounding what becomes of a fraction of a job
 */
public record JobCount(double perCore, double fixed, Rounding rounding) {
  /** The default. */
  public static final JobCount PER_CORE = new JobCount(1, 0, Rounding.DOWN);

  /** As many as possible. */
  public static final JobCount UNLIMITED = new JobCount(0, 0, Rounding.DOWN);

  /** Where a percentage gives no whole number. */
  public enum Rounding {
    DOWN,
    UP
  }

  /** Reads N, N%, either after a sign, or the name of a file that holds one of these. */
  static JobCount of(OptionValue value, boolean fractions, Rounding rounding) {
    if (OptionValue.digits(value.text()) >= 0) {
      return new JobCount(0, OptionValue.digits(value.text()), rounding);
    }
    Pattern form = Pattern.compile("([-+]?)(\\d{1,9}(\\.\\d*)?|\\.\\d+)(%?)");
    Matcher count = form.matcher(value.text());
    if (!count.matches() && Files.isRegularFile(FileNames.path(value.text()))) {
      count = form.matcher(String.join(" ", SettingsFile.lines(value.text())));
    }
    if (!count.matches()
        || count.group().matches("0+%")
        || (!fractions && count.group(4).isEmpty() && count.group(2).contains("."))) {
      throw value.isNot("N, N%, +N, -N or 0");
    }
    double number = Double.parseDouble(count.group(1) + count.group(2));
    int cores = count.group(1).isEmpty() ? 0 : 1;
    return count.group(4).isEmpty()
        ? new JobCount(cores, number, rounding)
        : new JobCount(cores + number / 100, 0, rounding);
  }

  /** Tells whether it is 0, which means as many as possible. */
  public boolean isUnlimited() {
    return perCore == 0 && fixed == 0;
  }

  /** Returns the exact number. */
  public double exact(int cores) {
    return perCore * cores + fixed;
  }

  /** Returns the whole number, which is at least 1. */
  public int whole(int cores) {
    // The margin keeps 29% of 100 from being 28.
    double number = rounding == Rounding.UP ? Math.ceil(exact(cores) - 1e-9) : exact(cores) + 1e-9;
    return Math.max(1, (int) number);
  }
}
