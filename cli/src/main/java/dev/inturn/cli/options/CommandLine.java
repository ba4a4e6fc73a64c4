package dev.inturn.cli.options;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The arguments, sorted into options, the command's words and sources of inputs.
 *
 * <p>They are parsed here because a parsing library took longer to start than all the rest of a
 * one-job run; docs/architecture.md has the figure.
 */
public final class CommandLine {
  private static final Set<String> MARKERS = Set.of(":::", ":::+", "::::", "::::+");

  private final Map<Option, OptionValue> options = new EnumMap<>(Option.class);
  private final List<String> command = new ArrayList<>();
  private final List<InputSource> sources = new ArrayList<>();

  /** Parses byte strings. Options end at the command's first word. */
  public CommandLine(List<String> arguments) {
    Deque<String> rest = new ArrayDeque<>(arguments);
    while (!rest.isEmpty() && rest.getFirst().startsWith("-") && rest.getFirst().length() > 1) {
      String word = rest.removeFirst();
      if (word.equals("--")) {
        break;
      } else if (word.startsWith("--")) {
        longOption(word, rest);
      } else {
        shortOptions(word, rest);
      }
    }
    command.addAll(untilMarker(rest));
    while (!rest.isEmpty()) {
      source(rest.removeFirst(), untilMarker(rest));
    }
  }

  private void longOption(String word, Deque<String> rest) {
    int equals = word.indexOf('=');
    String name = equals < 0 ? word : word.substring(0, equals);
    take(find(name), name, equals < 0 ? null : word.substring(equals + 1), rest);
  }

  private void shortOptions(String word, Deque<String> rest) {
    for (int i = 1; i < word.length(); i++) {
      String name = "-" + word.charAt(i);
      Option option = find(name);
      if (option.takesValue() && i + 1 < word.length()) {
        take(option, name, word.substring(i + 1), rest);
        return;
      }
      take(option, name, null, rest);
    }
  }

  private static Option find(String name) {
    Option option = Option.spelled(name);
    if (option == null) {
      throw new CommandError(
          Printable.excerpt(name) + " is not an option of inturn; see inturn --help");
    }
    return option;
  }

  private void take(Option option, String name, @Nullable String attached, Deque<String> rest) {
    String text = attached;
    if (!option.takesValue()) {
      if (attached != null) {
        throw new CommandError(name + " takes no value");
      }
      text = "";
    } else if (text == null) {
      if (rest.isEmpty() || MARKERS.contains(rest.getFirst())) {
        throw new CommandError(name + " needs a value");
      }
      text = rest.removeFirst();
    }
    options.put(option, new OptionValue(name, text));
    if (option == Option.ARG_FILE) {
      sources.add(InputSource.ofFile(text, false));
    }
  }

  private static List<String> untilMarker(Deque<String> rest) {
    List<String> words = new ArrayList<>();
    while (!rest.isEmpty() && !MARKERS.contains(rest.getFirst())) {
      words.add(rest.removeFirst());
    }
    return words;
  }

  private void source(String marker, List<String> words) {
    boolean paired = marker.endsWith("+");
    if (paired && sources.isEmpty()) {
      throw new CommandError(marker + " needs a source before it to pair with");
    }
    if (!marker.startsWith("::::")) {
      sources.add(new InputSource(null, words, paired));
      return;
    }
    if (words.isEmpty()) {
      throw new CommandError(marker + " needs a file");
    }
    for (String file : words) {
      sources.add(InputSource.ofFile(file, paired));
    }
  }

  /** Tells whether an option was given. */
  public boolean has(Option option) {
    return options.containsKey(option);
  }

  /** Returns the last value given for an option. */
  public @Nullable OptionValue value(Option option) {
    return options.get(option);
  }

  /** Refuses an option together with any of the others. */
  public void exclude(Option option, Option... others) {
    OptionValue given = value(option);
    for (Option other : others) {
      OptionValue clash = value(other);
      if (given != null && clash != null) {
        throw new CommandError(given.spelling() + " cannot be used with " + clash.spelling());
      }
    }
  }

  /** Refuses an option without another. */
  public void require(Option option, Option needed) {
    OptionValue given = value(option);
    if (given != null && !has(needed)) {
      throw new CommandError(given.spelling() + " needs " + needed);
    }
  }

  /** Returns the command's words: none if each input is a command. */
  public List<String> command() {
    return command;
  }

  /** Returns the sources that were named: none if the inputs are on standard input. */
  public List<InputSource> sources() {
    return sources;
  }
}
