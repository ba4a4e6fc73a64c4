package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Starts programs through ProcessBuilder, with exact bytes and the caller's environment. */
public final class ProcessBuilders {
  /** Well below the 128 KB that Linux allows one argument. */
  private static final int CHUNK = 100_000;

  private ProcessBuilders() {}

  /** Returns a builder for a launch, with all three streams as pipes. */
  public static ProcessBuilder of(Launch launch, Environment environment) {
    ProcessBuilder builder = new ProcessBuilder();
    Map<String, String> variables = builder.environment();
    List<String> wanted = new ArrayList<>(environment.restored());
    wanted.addAll(launch.variables());
    List<String> words = new ArrayList<>();
    variables.keySet().removeIf(name -> name.startsWith(Environment.KEPT));
    variables.keySet().removeAll(environment.removed());
    for (String entry : wanted) {
      int equals = entry.indexOf('=');
      if (Bytes.isAscii(entry)) {
        variables.put(entry.substring(0, equals), entry.substring(equals + 1));
      } else {
        words.add(entry);
      }
    }
    if (words.isEmpty() && launch.arguments().stream().allMatch(Bytes::isAscii)) {
      return builder.command(launch.arguments());
    }
    return builder.command(throughBash(words, launch.arguments(), environment));
  }

  /** ProcessBuilder encodes by the locale, so other bytes go to bash as escapes. */
  private static List<String> throughBash(
      List<String> variables, List<String> arguments, Environment environment) {
    StringBuilder script = new StringBuilder();
    for (String entry : variables) {
      escape(entry, script.append("export")).append(';');
    }
    script.append("exec --");
    arguments.forEach(argument -> escape(argument, script));
    String join = "printf -v _inturn %s \"$@\"; eval \"$_inturn\"";
    List<String> words = new ArrayList<>(List.of(environment.shell(), "-c", join, "bash"));
    for (int start = 0; start < script.length(); start += CHUNK) {
      words.add(script.substring(start, Math.min(script.length(), start + CHUNK)));
    }
    return words;
  }

  private static StringBuilder escape(String bytes, StringBuilder out) {
    out.append(" $'");
    for (int i = 0; i < bytes.length(); i++) {
      char c = bytes.charAt(i);
      if (c < ' ' || c > '~' || c == '\\' || c == '\'') {
        out.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
      } else {
        out.append(c);
      }
    }
    return out.append('\'');
  }
}
