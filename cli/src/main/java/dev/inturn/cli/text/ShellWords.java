package dev.inturn.cli.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** What shells make of words. */
public final class ShellWords {
  private static final Set<String> SHELLS =
      Set.of("sh", "bash", "dash", "ash", "ksh", "ksh93", "mksh", "zsh");

  /** Keywords, and the builtins that change the shell or that no program stands in for. */
  private static final Set<String> BUILTINS =
      Set.of(
          (". : [[ alias bg break builtin case cd command compgen continue coproc declare dirs disown"
                  + " do done elif else enable esac eval exec exit export fg fi for function getopts"
                  + " hash help history if in jobs let local logout mapfile popd pushd read readarray"
                  + " readonly return select set shift shopt source then time times trap type typeset"
                  + " ulimit umask unalias unset until wait while")
              .split(" ", -1));

  private static final Set<String> ALSO_PROGRAMS =
      Set.of("[", "echo", "false", "kill", "printf", "pwd", "test", "true");

  private ShellWords() {}

  /** Tells whether a program's name or path is that of a shell with POSIX syntax. */
  public static boolean isShell(String program) {
    return SHELLS.contains(baseName(program));
  }

  /** Returns what follows the last slash. */
  public static String baseName(String program) {
    return program.substring(program.lastIndexOf('/') + 1);
  }

  /** Tells whether only a shell can run a command that starts with this word. */
  public static boolean isBuiltin(String word) {
    return BUILTINS.contains(word);
  }

  /** Tells whether a shell runs this word itself, even if there is a program of that name. */
  public static boolean isRunByShell(String word) {
    return isBuiltin(word) || ALSO_PROGRAMS.contains(word);
  }

  /**
   * Tells whether a word is an option such as {@code -c} or {@code -ec}, which a script follows.
   */
  public static boolean announcesScript(String word) {
    return word.startsWith("-") && word.matches("-[a-z]*c[a-z]*");
  }

  /** Splits text into words as a shell would, with quotes and backslashes but no expansions. */
  public static List<String> split(String text) {
    List<String> words = new ArrayList<>();
    StringBuilder word = null;
    char quote = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quote == 0 && " \t\r\n".indexOf(c) >= 0) {
        if (word != null) {
          words.add(word.toString());
        }
        word = null;
        continue;
      }
      word = word == null ? new StringBuilder() : word;
      boolean escapes = c == '\\' && quote != '\'' && i + 1 < text.length();
      if (escapes && (quote == 0 || "\\\"$`".indexOf(text.charAt(i + 1)) >= 0)) {
        word.append(text.charAt(++i));
      } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
        quote = quote == 0 ? c : 0;
      } else {
        word.append(c);
      }
    }
    if (word != null) {
      words.add(word.toString());
    }
    return words;
  }
}
