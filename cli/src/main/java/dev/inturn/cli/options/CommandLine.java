package dev.inturn.cli.options;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.CommandError;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The arguments, sorted into options, the command's words and sources of inputs.
 *
 * <p>They are parsed here because a parsing library took longer to start than all the rest of a
 * one-job run: picocli cost 90 ms.
 */
public final class CommandLine {
  private final boolean gnu;
  private final Map<Option, List<OptionValue>> options = new EnumMap<>(Option.class);
  private final List<String> command = new ArrayList<>();
  private final List<InputSource> sources = new ArrayList<>();

  /**
   * Parses byte strings, and refuses options that do not go together.
   *
   * @param lists the default arguments from each place that has some, and then the real ones
   */
  public CommandLine(List<List<String>> lists, boolean gnu) {
    this.gnu = gnu;
    Deque<String> rest = new ArrayDeque<>();
    for (List<String> list : lists) {
      Deque<String> words = new ArrayDeque<>(list);
      takeOptions(words);
      rest.addAll(words);
    }
    command.addAll(untilMarker(rest));
    // GNU parallel reads standard input if a lone separator ends the line.
    while (!rest.isEmpty()
        && !(gnu && rest.size() == 1 && sources.size() == values(Option.ARG_FILE).size())) {
      source(rest.removeFirst(), untilMarker(rest));
    }
    if (gnu) {
      pairAsGnuParallelDoes();
    }
    OptionValue late = value(Option.SHEBANG, Option.SHEBANG_WRAP);
    if (late != null) {
      throw new CommandError(late.spelling() + " must be the first option");
    }
    OptionValue cat = value(Option.CAT);
    if (cat != null && !has(Option.PIPE_PART)) {
      options.putIfAbsent(Option.PIPE, List.of(cat));
    }
    for (Option option : List.copyOf(options.keySet())) {
      checkCombinations(option);
    }
  }

  /** Parses the arguments in the mode that they, or the name of the command, ask for. */
  public static CommandLine parse(List<String> words, Environment environment) {
    List<String> arguments = Shebang.expand(words);
    boolean namedParallel = System.getProperty("inturn.name", "").equals("parallel");
    if (namedParallel || arguments.contains("--gnu")) {
      CommandLine given = new CommandLine(List.of(arguments), true);
      if (given.has(Option.GNU) || namedParallel) {
        List<List<String>> lists = GnuDefaults.read(given, environment);
        lists.add(arguments);
        return new CommandLine(lists, true);
      }
    }
    return new CommandLine(List.of(arguments), false);
  }

  /** Options end at the command's first word. */
  private void takeOptions(Deque<String> rest) {
    while (!rest.isEmpty() && rest.getFirst().startsWith("-") && rest.getFirst().length() > 1) {
      String word = rest.removeFirst();
      if (word.equals("--")) {
        break;
      } else if (word.startsWith("--")) {
        int equals = word.indexOf('=');
        String name = equals < 0 ? word : word.substring(0, equals);
        take(Spellings.find(name, gnu), name, equals < 0 ? null : word.substring(equals + 1), rest);
      } else {
        shortOptions(word, rest);
      }
    }
  }

  private void shortOptions(String word, Deque<String> rest) {
    for (int i = 1; i < word.length(); i++) {
      String name = "-" + word.charAt(i);
      Option option = Spellings.find(name, gnu);
      if (option.definition.takesValue() && i + 1 < word.length()) {
        take(option, name, word.substring(i + 1), rest);
        return;
      }
      take(option, name, null, rest);
    }
  }

  private void take(Option option, String name, @Nullable String attached, Deque<String> rest) {
    String optional = option.definition.optionalValue;
    String text = attached;
    if (!option.definition.takesValue()) {
      if (attached != null) {
        throw new CommandError(name + " takes no value");
      }
      text = "";
    } else if (text == null) {
      boolean follows = !rest.isEmpty() && (gnu || !isMarker(rest.getFirst()));
      if (!follows && optional == null) {
        throw new CommandError(name + " needs a value");
      }
      text =
          follows && (optional == null || rest.getFirst().matches(optional))
              ? rest.removeFirst()
              : "";
    }
    // To GNU parallel these are one option, whose last value counts.
    Option key = gnu && option == Option.END_OF_INPUT_OPTIONAL ? Option.END_OF_INPUT : option;
    options.computeIfAbsent(key, _ -> new ArrayList<>()).add(new OptionValue(name, text));
    if (option == Option.ARG_FILE) {
      sources.add(InputSource.ofFile(text, false));
    }
  }

  private boolean isMarker(String word) {
    return isMarker(word, text(Option.ARG_SEP, ":::")) || isFileMarker(word);
  }

  private boolean isFileMarker(String word) {
    return isMarker(word, text(Option.ARG_FILE_SEP, "::::"));
  }

  private static boolean isMarker(String word, String marker) {
    return word.startsWith(marker) && (word.equals(marker) || word.equals(marker + "+"));
  }

  private List<String> untilMarker(Deque<String> rest) {
    List<String> words = new ArrayList<>();
    while (!rest.isEmpty() && !isMarker(rest.getFirst())) {
      words.add(rest.removeFirst());
    }
    return words;
  }

  private void source(String marker, List<String> words) {
    boolean paired =
        !marker.equals(text(Option.ARG_SEP, ":::"))
            && !marker.equals(text(Option.ARG_FILE_SEP, "::::"));
    if (paired && sources.isEmpty() && !gnu) {
      throw new CommandError(marker + " needs a source before it to pair with");
    }
    if (!isFileMarker(marker)) {
      sources.add(new InputSource(null, words, paired));
      return;
    }
    if (words.isEmpty() && !gnu) {
      throw new CommandError(marker + " needs a file");
    }
    for (String file : words) {
      sources.add(InputSource.ofFile(file, paired));
    }
  }

  private void checkCombinations(Option option) {
    OptionValue given = value(option);
    if (given == null) {
      return;
    }
    List<String> needs = option.definition.needs;
    if (!needs.isEmpty() && !hasAny(needs)) {
      if (!gnu) {
        throw new CommandError(given.spelling() + " needs " + String.join(" or ", needs));
      }
      options.remove(option);
      return;
    }
    if (has(Option.TEE) && (option == Option.PIPE || option == Option.PIPE_PART)) {
      // Nothing is cut into blocks, and the jobs have inputs.
      return;
    }
    for (String loser : option.definition.overrides) {
      if (named(loser) == Option.COLSEP && has(Option.CSV)) {
        // It tells where a quoted cell can start, in a stream too.
        continue;
      }
      refuse(given, gnu ? null : value(named(loser)));
      options.remove(named(loser));
    }
    for (String other : option.definition.conflicts) {
      refuse(given, value(named(other)));
    }
  }

  private boolean hasAny(List<String> spellings) {
    for (String spelling : spellings) {
      if (has(named(spelling)) || (gnu && named(spelling) == Option.GNU)) {
        return true;
      }
    }
    return false;
  }

  private static Option named(String spelling) {
    return requireNonNull(Option.spelled(spelling), spelling);
  }

  private static void refuse(OptionValue given, @Nullable OptionValue clash) {
    if (clash != null) {
      throw new CommandError(given.spelling() + " cannot be used with " + clash.spelling());
    }
  }

  /** Tells whether the command behaves as GNU parallel does. */
  public boolean isGnu() {
    return gnu;
  }

  /** Tells whether an option was given. */
  public boolean has(Option option) {
    return options.containsKey(option);
  }

  /** Returns every value given for an option. */
  public List<OptionValue> values(Option option) {
    return options.getOrDefault(option, List.of());
  }

  /** Returns the last value of the first of these options that was given. */
  public @Nullable OptionValue value(Option... alternatives) {
    for (Option option : alternatives) {
      if (has(option)) {
        return values(option).getLast();
      }
    }
    return null;
  }

  /** Returns the last value of an option, or else the fallback. */
  public String text(Option option, String fallback) {
    return has(option) ? values(option).getLast().text() : fallback;
  }

  /** Returns the command's words: none if each input is a command. */
  public List<String> command() {
    return command;
  }

  /** Returns the sources that were named: none if the inputs are on standard input. */
  public List<InputSource> sources() {
    return sources;
  }

  /**
   * GNU parallel does not count the files after -a when it notes which sources are paired, and
   * --link undoes all pairs.
   */
  private void pairAsGnuParallelDoes() {
    int shift = values(Option.ARG_FILE).size();
    for (int i = 0; i < sources.size(); i++) {
      boolean paired =
          i > 0
              && !has(Option.LINK)
              && i + shift < sources.size()
              && sources.get(i + shift).paired();
      sources.set(i, new InputSource(sources.get(i).file(), sources.get(i).values(), paired));
    }
  }
}
