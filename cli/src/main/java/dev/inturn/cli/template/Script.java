package dev.inturn.cli.template;

import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Quoting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A shell script. Inputs never become part of its code: they are passed as arguments, kept in
 * variables, and each placeholder becomes a reference to one. So even where the lexer misjudges the
 * quoting, the shell does not parse an input.
 */
final class Script implements Command {
  private static final String VARIABLE = "_inturn";

  private final String shell;
  private final ScriptLexer.Layout layout;
  private final boolean repeat;
  private final ScriptDialect dialect;

  Script(String shell, ScriptLexer.Layout layout, ScriptDialect dialect, boolean repeat) {
    this.shell = shell;
    this.layout = layout;
    this.dialect = dialect;
    this.repeat = repeat;
  }

  @Override
  public List<String> arguments(PlaceholderValues job) {
    Map<String, Integer> numbers = new LinkedHashMap<>();
    String body =
        render(
            job,
            (hole, value) ->
                dialect.isWrittenInPlace(value)
                    ? value
                    : dialect
                        .context(hole)
                        .reference(
                            VARIABLE + numbers.computeIfAbsent(value, _ -> numbers.size() + 1)));
    // On the script's first line, so that the shell's messages keep their line numbers.
    StringBuilder script = new StringBuilder();
    for (int n = 1; n <= numbers.size(); n++) {
      script.append(VARIABLE).append(n).append("=${").append(n).append("} ");
    }
    script.append(numbers.isEmpty() ? " " : "; set --; ").append(body);
    List<String> arguments = new ArrayList<>(List.of(shell, "-c", script.toString(), shell));
    arguments.addAll(numbers.keySet());
    return arguments;
  }

  @Override
  public String text(PlaceholderValues job) {
    return render(job, (hole, value) -> dialect.context(hole).literal(value));
  }

  @Override
  public String standalone(PlaceholderValues job) {
    String shape = render(job, (_, _) -> String.valueOf(SimpleScript.INPUT));
    return SimpleScript.matches(shape) ? text(job) : Quoting.line(arguments(job));
  }

  @Override
  public @Nullable String objection(PlaceholderValues job) {
    for (ScriptPlaceholder hole : layout.holes()) {
      if (hole.use != ScriptPlaceholder.Use.TEXT && hole.part.isFromInput()) {
        for (String value : hole.part.values(job)) {
          String danger = danger(hole.use, value);
          if (danger != null) {
            return "'" + Printable.excerpt(value) + "' " + danger;
          }
        }
      }
    }
    return null;
  }

  private @Nullable String danger(ScriptPlaceholder.Use use, String value) {
    if (use == ScriptPlaceholder.Use.ARITHMETIC) {
      return dialect.allowsInArithmetic(value)
              || value.matches(" *[-+]?([0-9]+|0[xX][0-9a-fA-F]+) *")
          ? null
          : "is no whole number, and the script does arithmetic with it";
    }
    return (use == ScriptPlaceholder.Use.VARIABLE_NAME || value.startsWith("-v"))
            && VariableNames.isEvaluated(value)
        ? "is no plain name, and the script takes it for the name of a variable"
        : null;
  }

  @Override
  public int positionsNeeded() {
    return TemplatePart.positionsNeeded(layout.holes().stream().map(hole -> hole.part).toList());
  }

  private interface Filling {
    String of(ScriptPlaceholder hole, String value);
  }

  private String render(PlaceholderValues job, Filling filling) {
    StringBuilder out = new StringBuilder();
    int done = 0;
    if (repeat && !job.values().isEmpty()) {
      for (ScriptLexer.Span word : dialect.repeatedWords()) {
        render(done, word.start(), job, job, filling, out);
        String gap = "";
        for (String value : job.values()) {
          render(word.start(), word.end(), job, job.only(value), filling, out.append(gap));
          gap = " ";
        }
        done = word.end();
      }
    }
    render(done, layout.code().length(), job, job, filling, out);
    return out.toString();
  }

  private void render(
      int start,
      int end,
      PlaceholderValues job,
      PlaceholderValues each,
      Filling filling,
      StringBuilder out) {
    for (int i = start; i < end; i++) {
      ScriptPlaceholder hole = layout.holeAt(i);
      if (hole == null) {
        out.append(layout.code().charAt(i));
        continue;
      }
      String gap = "";
      for (String value : hole.part.values(hole.part.isEveryInput() ? each : job)) {

        out.append(gap).append(filling.of(hole, dialect.expansion(hole, value)));
        gap = " ";
      }
    }
  }
}
