package dev.inturn.cli.template;

import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the programs that hand their words to a shell, as {@code ssh host echo {}} does. An input
 * among those words is run there, unless it is the whole command and so is meant to be.
 */
final class SecondShell {
  /** Stands for an input in a word. */
  static final String INPUT = "\u0100";

  /** Programs that run the word after {@code -c} in a shell. */
  private static final Set<String> WITH_C = Set.of("su", "runuser", "sg", "flock", "script");

  /** Programs that run another one, whose name then follows among their words. */
  private static final Set<String> WRAPPERS =
      Set.of(
          "env", "sudo", "doas", "timeout", "nice", "ionice", "nohup", "time", "sshpass", "exec",
          "command", "setsid", "stdbuf");

  /**
   * A program that joins its last words into a script.
   *
   * @param valued the letters of its options that take a value
   * @param operands how many operands come before the script
   */
  private record Joining(String valued, int operands) {}

  private static final Map<String, Joining> JOINING =
      Map.of(
          "ssh",
          new Joining("BbcDEeFIiJLlmOoPpQRSWw", 1),
          "rsh",
          new Joining("l", 1),
          "autossh",
          new Joining("MBbcDEeFIiJLlmOoPpQRSWw", 1),
          "pdsh",
          new Joining("wxlRtufg", 0),
          "watch",
          new Joining("nq", 0),
          "eval",
          new Joining("", 0));

  private SecondShell() {}

  /** Returns a warning about the first such command of a script, or null. */
  static @Nullable String find(ScriptLexer.Layout layout) {
    for (ScriptLexer.SimpleCommand command : layout.commands()) {
      List<String> words = new ArrayList<>();
      for (String word : command.words()) {
        StringBuilder shape = new StringBuilder();
        for (int i = 0; i < word.length(); i++) {
          char c = word.charAt(i);
          ScriptPlaceholder hole = layout.placeholder(c);
          shape.append(
              hole == null
                  ? String.valueOf(c)
                  : hole.part.isFromInput() && hole.depth == command.depth() ? INPUT : "1");
        }
        words.add(String.join(" ", ShellWords.split(shape.toString())));
      }
      String warning = find(words);
      if (warning != null) {
        return warning;
      }
    }
    return null;
  }

  /** Returns a warning about a command's words, or null. */
  static @Nullable String find(List<String> words) {
    boolean wrapped = false;
    for (int i = 0; i < words.size(); i++) {
      String name = ShellWords.baseName(words.get(i));
      if (JOINING.containsKey(name) || WITH_C.contains(name)) {
        String script = script(name, words.subList(i + 1, words.size()));
        return script.contains(INPUT) && !script.strip().equals(INPUT)
            ? name
                + " will run each input as a part of its script; "
                + (name.endsWith("ssh")
                    ? "to keep inputs as data, name the host with -S"
                    : "to keep inputs as data, pass them in a variable")
            : null;
      }
      wrapped |= WRAPPERS.contains(name);
      boolean ofWrapper =
          wrapped
              && (WRAPPERS.contains(name)
                  || words.get(i).matches("(?s)[-\\d].*")
                  || words.get(i - 1).startsWith("-"));
      if (!ofWrapper && !words.get(i).contains("=") && !ScriptLexer.BEFORE_COMMAND.contains(name)) {
        break;
      }
    }
    return null;
  }

  private static String script(String program, List<String> words) {
    Joining joining = JOINING.get(program);
    int operands = 0;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (joining == null) {
        if (word.startsWith("--command=")) {
          return word.substring(word.indexOf('=') + 1);
        } else if ((word.equals("--command") || word.matches("-[a-z]*c")) && i + 1 < words.size()) {
          return words.get(i + 1);
        }
      } else if (program.equals("watch") && (word.equals("-x") || word.equals("--exec"))) {
        break;
      } else if (word.startsWith("-")) {
        i += word.matches("-[A-Za-z]+") && takesNextWord(word, joining) ? 1 : 0;
      } else if (operands++ == joining.operands()) {
        return String.join(" ", words.subList(i, words.size()));
      }
    }
    return "";
  }

  private static boolean takesNextWord(String option, Joining joining) {
    for (int i = 1; i < option.length(); i++) {
      if (joining.valued().indexOf(option.charAt(i)) >= 0) {
        return i == option.length() - 1;
      }
    }
    return false;
  }

  /**
   * Tells whether the last of the words so far belongs to the script, rather than to an option or
   * the host.
   */
  static boolean isPastOperands(List<String> words) {
    int name = words.indexOf("ssh");
    return name >= 0 && !script("ssh", words.subList(name + 1, words.size())).isEmpty();
  }
}
