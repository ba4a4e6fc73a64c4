package dev.inturn.cli.options;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.UnicodeInput;
import java.io.IOException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** A short file of options or hosts, however an editor has saved it. */
public final class SettingsFile {
  private SettingsFile() {}

  /** Returns the lines that are neither blank nor comments, trimmed. A dash is standard input. */
  public static List<String> lines(String file) {
    return List.copyOf(byNumber(file).values());
  }

  /** The same, under their numbers. */
  public static SortedMap<Integer, String> byNumber(String file) {
    try {
      String text = Bytes.of(UnicodeInput.of(InputFiles.stream(file)).readAllBytes());
      if (text.indexOf(0) >= 0) {
        throw new IOException("it holds a NUL byte; save it as UTF-8");
      }
      SortedMap<Integer, String> lines = new TreeMap<>();
      int number = 0;
      for (String line : text.lines().map(String::strip).toList()) {
        number++;
        if (!line.isEmpty() && !line.startsWith("#")) {
          lines.put(number, line);
        }
      }
      return lines;
    } catch (IOException e) {
      throw new CommandError("cannot read " + InputFiles.name(file), e);
    }
  }
}
