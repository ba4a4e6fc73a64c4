package dev.inturn.cli.options;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A source of inputs, as the command line names it.
 *
 * @param file the file to read, {@code -} for standard input, or null for the values
 * @param values the words after {@code :::}
 * @param paired whether it advances together with the source before it, as after {@code :::+}
 */
public record InputSource(@Nullable String file, List<String> values, boolean paired) {
  /** The name of standard input among the files. */
  public static final String STANDARD_INPUT = "-";

  /** Returns the source that reads a file. */
  public static InputSource ofFile(String file, boolean paired) {
    return new InputSource(file, List.of(), paired);
  }

  /** Tells whether it reads standard input. */
  public boolean isStandardInput() {
    return STANDARD_INPUT.equals(file);
  }
}
