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
 *
 * <p>GNU mode makes one exception: an input of letters, digits and {@code -_.+/} alone is written
 * in place, because scripts rely on that, as in {@code {1..{}}}, and no shell finds syntax in it.
 */
final class Script implements Command {
  private static final String VARIABLE = "_inturn";

  private final String shell;
  private final ScriptLexer.Layout layout;
  private final boolean repeat;
  private final boolean gnu;
  private final boolean splitsAll;
  private final Map<ScriptPlaceholder, ScriptPlaceholder.Context> nested;
  private final List<ScriptLexer.Span> repeatedWords = new ArrayList<>();

  Script(String shell, List<TemplatePart> parts, boolean repeat, boolean gnu) {
    this.shell = shell;
    this.layout = ScriptLexer.scan(parts);
    this.repeat = repeat;
    this.gnu = gnu;
    this.splitsAll = gnu && startsWithInput();
    this.nested = NestedScripts.find(layout);
    for (ScriptLexer.Span word : layout.inputWords()) {
      repeatedWords.addAll(gnu ? betweenSpaces(word) : List.of(word));
    }
  }

  /**
   * Inside quotes, GNU parallel repeats only what stands between the spaces around a placeholder.
   */
  private List<ScriptLexer.Span> betweenSpaces(ScriptLexer.Span word) {
    List<ScriptLexer.Span> pieces = new ArrayList<>();
    int start = word.start();
    for (String piece : layout.code().substring(word.start(), word.end()).split(" ", -1)) {
      if (piece
          .chars()
          .mapToObj(c -> layout.placeholder((char) c))
          .anyMatch(hole -> hole != null && hole.part.isEveryInput())) {
        if (piece.matches("(?s).*['\"`\\\\()].*")) {
          return List.of(word);
        }
        pieces.add(new ScriptLexer.Span(start, start + piece.length(), word.depth()));
      }
      start += piece.length() + 1;
    }
    return pieces;
  }

  /** Tells whether a second shell, such as that of {@code sh -c}, will parse an input. */
  boolean hasNestedScript() {
    return !nested.isEmpty();
  }

  /**
   * GNU parallel quotes no input if the script's first word holds one, so that inputs can be a
   * command and its options. Here they are then split into words, but still not parsed.
   */
  private boolean startsWithInput() {
    for (int i = 0;
        i < layout.code().length() && " \t\n=".indexOf(layout.code().charAt(i)) < 0;
        i++) {
      ScriptPlaceholder hole = layout.holeAt(i);
      if (hole != null && hole.part.isFromInput()) {
        return true;
      }
    }
    return false;
  }

  /** Where inputs start the command, one may also be an assignment such as {@code A=1}. */
  private boolean isWrittenInPlace(String value) {
    return gnu && (Quoting.isBare(value) || (splitsAll && Quoting.argument(value).equals(value)));
  }

  private ScriptPlaceholder.Context context(ScriptPlaceholder hole) {
    boolean splits = splitsAll || (hole.part instanceof PerlExpression code && code.unquoted);
    return splits && hole.context == ScriptPlaceholder.Context.PLAIN
        ? ScriptPlaceholder.Context.SPLIT
        : hole.context;
  }

  @Override
  public List<String> arguments(PlaceholderValues job) {
    Map<String, Integer> numbers = new LinkedHashMap<>();
    String body =
        render(
            job,
            (hole, value) ->
                isWrittenInPlace(value)
                    ? value
                    : context(hole)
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
    return render(job, (hole, value) -> context(hole).literal(value));
  }

  @Override
  public String standalone(PlaceholderValues job) {
    String shape = render(job, (_, _) -> String.valueOf(SimpleScript.INPUT));
    return SimpleScript.matches(shape) ? text(job) : Quoting.line(arguments(job));
  }

  @Override
  public @Nullable String objection(PlaceholderValues job) {
    for (ScriptPlaceholder hole : layout.holes()) {
      if (hole.arithmetic && hole.part.isFromInput()) {
        for (String value : hole.part.values(job)) {
          if (!(gnu && (value.isEmpty() || Quoting.isBare(value)))
              && !value.matches(" *[-+]?([0-9]+|0[xX][0-9a-fA-F]+) *")) {
            return "'"
                + Printable.excerpt(value)
                + "' is no whole number, and the script does arithmetic with it";
          }
        }
      }
    }
    return null;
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
    if (repeat) {
      for (ScriptLexer.Span word : repeatedWords) {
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
        ScriptPlaceholder.Context inner = gnu ? nested.get(hole) : null;
        out.append(gap).append(filling.of(hole, inner == null ? value : inner.literal(value)));
        gap = " ";
      }
    }
  }
}
