package dev.inturn.cli.process;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a process is started with.
 *
 * @param arguments the program and its arguments
 * @param variables entries of the form {@code NAME=value}, which add to the caller's or replace
 *     them
 * @param input its standard input, or null for /dev/null
 * @param slot the job's slot, from 1
 */
public record Launch(
    List<String> arguments, List<String> variables, @Nullable StandardInput input, int slot) {
  /** Returns the launch of a program that inturn runs for itself. */
  public static Launch of(List<String> arguments) {
    return new Launch(arguments, List.of(), null, 1);
  }

  /** Returns the same launch with other arguments. */
  public Launch with(List<String> others) {
    return new Launch(others, variables, input, slot);
  }

  /** Returns the name of the program, which is empty if there are no words. */
  public String program() {
    return arguments.isEmpty() ? "" : arguments.getFirst();
  }
}
