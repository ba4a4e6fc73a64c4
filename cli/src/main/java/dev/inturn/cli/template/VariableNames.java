package dev.inturn.cli.template;

import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Finds the placeholders that a builtin takes for the name of a variable. Bash evaluates a
 * subscript in such a name, so {@code read 'a[$(date)]'} runs date.
 */
final class VariableNames {
  private static final Set<String> DECLARING =
      Set.of("declare", "typeset", "local", "export", "readonly");

  /**
   * The builtins in which a name follows {@code -v}. After {@code &&} in a test, that comes first.
   */
  private static final Set<String> TESTS = Set.of("test", "[", "[[", "-v");

  private VariableNames() {}

  /**
   * Tells whether bash would evaluate a part of this name: a subscript, or a list that is assigned.
   */
  static boolean isEvaluated(String value) {
    return value.matches("(?s)[^=\\[]*+\\[(?!\\d+](=|\\z)).*|([^=]*+=)?\\(.*\\)\\s*");
  }

  static void mark(ScriptLexer.Layout layout) {
    if (layout.holes().isEmpty()) {
      return;
    }
    for (ScriptLexer.SimpleCommand command : layout.commands()) {
      List<String> words = new ArrayList<>();
      String previous = "";
      for (String word : command.words()) {
        if (!words.isEmpty() || !(isBeforeName(word) || previous.equals("function"))) {
          words.add(String.join(" ", ShellWords.split(word)));
        }
        previous = word;
      }
      for (int i = 1; i < words.size(); i++) {
        mark(words, i, command.depth(), layout);
      }
    }
  }

  private static boolean isBeforeName(String word) {
    return ScriptLexer.BEFORE_COMMAND.contains(word)
        || List.of("command", "builtin", "function", "coproc", "-p", "--").contains(word)
        || (word.contains("=") && word.matches("(?s)\\w+\\+?=.*"));
  }

  private static void mark(List<String> words, int index, int depth, ScriptLexer.Layout layout) {
    String word = words.get(index);
    if (words.getFirst().equals("printf") && index == 1) {
      ScriptPlaceholder first = layout.placeholder(word.charAt(0));
      if (first != null) {
        first.usedAs(ScriptPlaceholder.Use.FORMAT, depth);
      }
    }
    boolean inSubscript = false;
    for (char c : word.substring(0, nameLength(words, index)).toCharArray()) {
      inSubscript |= c == '[';
      ScriptPlaceholder hole = layout.placeholder(c);
      if (hole != null) {
        hole.usedAs(
            inSubscript ? ScriptPlaceholder.Use.ARITHMETIC : ScriptPlaceholder.Use.VARIABLE_NAME,
            depth);
      }
    }
  }

  /** Returns how much of a word is a name. */
  private static int nameLength(List<String> words, int index) {
    String builtin = words.getFirst();
    String word = words.get(index);
    String previous = words.get(index - 1);
    if (DECLARING.contains(builtin)) {
      // A reference holds a name, and the value of an array is parsed.
      boolean valueToo =
          words.stream().anyMatch(option -> option.matches("-\\w*[naA]\\w*"))
              || !word.contains("=");
      return valueToo ? word.length() : word.indexOf('=');
    }
    boolean isName =
        switch (builtin) {
          case "read" -> !previous.matches("-\\w*[dinNptu]");
          case "unset" -> true;
          case "wait" -> previous.matches("-\\w*p");
          case "printf" -> index == 1 ? word.startsWith("-v") : index == 2 && previous.equals("-v");
          // An input can be the -v too.
          default ->
              TESTS.contains(builtin)
                  && (previous.equals("-v")
                      || (index == 2 && previous.length() == 1 && previous.charAt(0) > 0xff));
        };
    return isName ? word.length() : 0;
  }
}
