package dev.inturn.cli.options;

import java.util.List;
import java.util.stream.Stream;

/** The sections in which the help and the manuals list the options. */
public enum OptionGroup {
  COMMAND("Command and placeholders"),
  INPUTS("Inputs"),
  BATCHES("Several inputs per job"),
  STREAMS("Splitting a stream or a file"),
  JOBS("Starting jobs"),
  FAILURE("Failure"),
  OUTPUT("Output"),
  LONG_RUNS("Long runs"),
  MACHINES("Other machines"),
  GENERAL("General");

  /** The heading. */
  public final String title;

  OptionGroup(String title) {
    this.title = title;
  }

  /** Returns the group's options, in the order of their definitions. */
  public List<Option> options() {
    return Stream.of(Option.values()).filter(option -> option.definition.group == this).toList();
  }

  /** Starts the definition of one of this group's options. */
  OptionDefinition option(String spellings) {
    return new OptionDefinition(this, spellings);
  }
}
