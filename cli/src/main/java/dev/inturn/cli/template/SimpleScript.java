package dev.inturn.cli.template;

import dev.inturn.cli.text.ShellWords;
import java.util.regex.Pattern;

/**
 * Recognizes scripts that are safe to print as one line among others: plain pipelines and lists of
 * programs, which mean the same to sh and bash and leave the shell's state alone.
 */
final class SimpleScript {
  /** Stands for an input in a script that is being judged. */
  static final char INPUT = 0x100;

  private static final Pattern QUOTED = Pattern.compile("'[^']*+'|\"[^\"$`\\\\]*+\"");
  private static final Pattern INTRICATE =
      Pattern.compile("['\"$`\\\\(){}\\[\\]#!\\n]|<<|&>|(?<![&>])&(?!&)|" + INPUT + "[<>]");
  private static final Pattern JOINT = Pattern.compile("&&|\\|\\|?|;");
  private static final Pattern NAME = Pattern.compile("[\\w./][-+\\w./]*");

  private SimpleScript() {}

  static boolean matches(String script) {
    String bare = QUOTED.matcher(script).replaceAll("%");
    if (INTRICATE.matcher(bare).find()) {
      return false;
    }
    for (String command : JOINT.split(bare, -1)) {
      if (!isProgram(command.strip().split(" ", 2)[0])) {
        return false;
      }
    }
    return true;
  }

  /** Tells whether a shell takes this first word for the name of a program. */
  static boolean isProgram(String word) {
    return NAME.matcher(word).matches() && !ShellWords.isBuiltin(word);
  }
}
