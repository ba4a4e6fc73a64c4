package dev.inturn.cli.options;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is known about one option. Lists of options and of choices are written as one string,
 * with spaces between the words. It changes only while {@link Option} is being initialized.
 */
public final class OptionDefinition {
  /** What a shell offers for an option's value, apart from its choices. */
  public enum Completion {
    NOTHING,
    FILE,
    DIRECTORY,
    HOST,
    VARIABLE
  }

  /** Where it is listed. */
  public final OptionGroup group;

  /** The main spelling comes first. */
  public final List<String> spellings;

  /** The name of its value, or empty if it takes none. */
  public String value = "";

  /** The pattern of a word that is taken for its value, if the value may be left out. */
  public @Nullable String optionalValue;

  /** What completes its value. */
  public Completion completion = Completion.NOTHING;

  /** Usual values. */
  public List<String> choices = List.of();

  /** A few words for the help. */
  public String summary = "";

  /** Sentences for the manuals, with code between backticks. */
  public String details = "";

  /** Options that are refused together with this one. */
  public List<String> conflicts = List.of();

  /** The same, except in GNU mode, where this one wins over them. */
  public List<String> overrides = List.of();

  /** Options of which one must be given too, except in GNU mode, where this one is then ignored. */
  public List<String> needs = List.of();

  /** Whether GNU parallel lacks it. */
  public boolean own;

  OptionDefinition(OptionGroup group, String spellings) {
    this.group = group;
    this.spellings = words(spellings);
  }

  private static List<String> words(String text) {
    return List.of(text.split(" ", -1));
  }

  /** Tells whether the option can have a value. */
  public boolean takesValue() {
    return !value.isEmpty();
  }

  OptionDefinition value(String name) {
    value = name;
    return this;
  }

  OptionDefinition value(String name, Completion kind) {
    completion = kind;
    return value(name);
  }

  OptionDefinition optionalValue(String name, String pattern) {
    optionalValue = pattern;
    return value(name);
  }

  OptionDefinition choices(String values) {
    choices = words(values);
    return this;
  }

  OptionDefinition text(String brief, String full) {
    summary = brief;
    details = full;
    return this;
  }

  OptionDefinition conflicts(String options) {
    conflicts = words(options);
    return this;
  }

  OptionDefinition overrides(String options) {
    overrides = words(options);
    return this;
  }

  OptionDefinition needs(String options) {
    needs = words(options);
    return this;
  }

  OptionDefinition own() {
    own = true;
    return this;
  }
}
