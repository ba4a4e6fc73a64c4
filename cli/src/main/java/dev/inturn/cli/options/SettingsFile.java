package dev.inturn.cli.options;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.UnicodeInput;
import java.io.IOException;
import java.util.List;

/** A short file of options or hosts, however an editor has saved it. */
public final class SettingsFile {
  private SettingsFile() {}

  /** Returns the lines that are neither blank nor comments, trimmed. A dash is standard input. */
  public static List<String> lines(String file) {
    try {
      String text = Bytes.of(UnicodeInput.of(InputFiles.stream(file)).readAllBytes());
      if (text.indexOf(0) >= 0) {
        throw new IOException("it holds a NUL byte; save it as UTF-8");
      }
      return text.lines()
          .map(String::strip)
          .filter(line -> !line.isEmpty() && !line.startsWith("#"))
          .toList();
    } catch (IOException e) {
      throw new CommandError("cannot read " + InputFiles.name(file), e);
    }
  }
}
