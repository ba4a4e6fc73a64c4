package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.SystemLimits;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.ShellWords;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The command's words, and how they are read.
 *
 * @param shell the program that runs scripts
 * @param renamed the user's names for placeholders, by the usual ones such as {@code {.}}
 * @param plus whether there are the placeholders of {@code --plus}
 * @param shorthands Perl code, by the tag that stands for it
 * @param prelude shell code that runs before each job, or nothing
 */
public record CommandConfig(
    List<String> words,
    Form form,
    String shell,
    Braces braces,
    Map<String, String> renamed,
    boolean plus,
    Map<String, String> shorthands,
    String prelude) {

  /** It shares one argument with the script, and Linux allows that 128 KB. */
  private static final int LONGEST_PRELUDE = 120_000;

  /** Whether the words are a program's arguments or a script. */
  public enum Form {
    /** A single word with shell syntax is a script. */
    BY_THEIR_LOOK,
    SCRIPT,
    PROGRAM,
    /** A script, as GNU parallel makes one of several words. */
    JOINED_WORDS,
    /** A program or a builtin, with each word quoted whole as GNU parallel does. */
    QUOTED_WORDS
  }

  /** What becomes of braces that look like a placeholder and cannot be filled. */
  public enum Braces {
    REFUSED,
    EMPTY_OR_TEXT
  }

  static CommandConfig of(CommandLine line, Environment environment) {

    Map<String, String> renamed = new LinkedHashMap<>();
    if (!line.text(Option.REPLACE_OPTIONAL, "").isEmpty()) {
      rename("{}", line.value(Option.REPLACE_OPTIONAL), renamed);
    }
    rename("{}", line.value(Option.REPLACE), renamed);
    rename("{.}", line.value(Option.EXTENSION_REPLACE), renamed);
    rename("{/}", line.value(Option.BASENAME_REPLACE), renamed);
    rename("{//}", line.value(Option.DIRNAME_REPLACE), renamed);
    rename("{/.}", line.value(Option.STEM_REPLACE), renamed);
    rename("{#}", line.value(Option.SEQUENCE_REPLACE), renamed);
    rename("{%}", line.value(Option.SLOT_REPLACE), renamed);
    Map<String, String> shorthands = new LinkedHashMap<>();
    for (OptionValue definition : line.values(Option.RPL)) {
      String[] tagAndCode = definition.text().strip().split("\\s+", 2);
      if (tagAndCode.length < 2) {
        throw definition.isNot("a tag, a space and Perl code");
      }
      shorthands.put(tagAndCode[0], tagAndCode[1]);
    }
    String shell = line.isGnu() ? callersShell(line.command(), environment) : environment.shell();
    return new CommandConfig(
        line.command(),
        form(line),
        shell,
        line.isGnu() ? Braces.EMPTY_OR_TEXT : Braces.REFUSED,
        renamed,
        line.has(Option.PLUS),
        shorthands,
        line.isGnu() ? prelude(environment.get("PARALLEL_ENV", "")) : "");
  }

  /** The variable holds the code, or names a file that does. The byte 1 stands for a newline. */
  private static String prelude(String value) {
    try {
      boolean isFile =
          !value.isEmpty() && value.length() < 4096 && Files.exists(FileNames.path(value));
      String code =
          isFile ? Bytes.of(InputFiles.stream(value).readNBytes(LONGEST_PRELUDE + 1)) : value;
      if (code.length() > LONGEST_PRELUDE) {
        throw new CommandError(
            "$PARALLEL_ENV has more than "
                + LONGEST_PRELUDE
                + " bytes; name what the jobs need with --env, or use env_parallel --session");
      }
      return code.replace('\1', '\n');
    } catch (IOException e) {
      throw new CommandError("cannot read " + value + ", which $PARALLEL_ENV names", e);
    }
  }

  private static Form form(CommandLine line) {
    if (line.isGnu()) {
      return line.has(Option.QUOTE) ? Form.QUOTED_WORDS : Form.JOINED_WORDS;
    }
    return line.has(Option.QUOTE)
        ? Form.PROGRAM
        : line.has(Option.SHELL) ? Form.SCRIPT : Form.BY_THEIR_LOOK;
  }

  private static void rename(
      String usual, @Nullable OptionValue name, Map<String, String> renamed) {
    if (name != null && !name.nonEmpty().equals(usual)) {
      renamed.put(usual, name.text());
    }
  }

  /** GNU parallel runs scripts in the shell from which it was started. */
  private static String callersShell(List<String> words, Environment environment) {
    List<String> candidates = new ArrayList<>(List.of(environment.get("PARALLEL_SHELL", "")));
    if (!words.isEmpty() && environment.hasFunction(words.getFirst().split(" ", 2)[0])) {
      candidates.add("bash");
    }
    for (String ancestor : SystemLimits.ancestors()) {
      // A login shell has a dash before its name.
      candidates.add(ancestor.startsWith("-") ? ancestor.substring(1) : ancestor);
    }
    candidates.add(environment.get("SHELL", ""));
    candidates.add("/bin/sh");
    for (String candidate : candidates) {
      try {
        if (ShellWords.isShell(candidate)) {
          return environment.locate(candidate);
        }
      } catch (CannotRun _) {
        // The next one may exist.
      }
    }
    return environment.shell();
  }
}
