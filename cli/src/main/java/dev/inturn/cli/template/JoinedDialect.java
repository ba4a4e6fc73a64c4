package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A script that was written for GNU parallel, which pastes inputs into the code. Here only an input
 * of letters, digits and {@code -_.+/} is written in place. Scripts rely on that, as in {@code
 * {1..{}}}, and no shell finds syntax in it.
 */
final class JoinedDialect implements ScriptDialect {
  private final ScriptLexer.Layout layout;
  private final boolean splitsAll;
  private final Map<ScriptPlaceholder, ScriptPlaceholder.Context> nested;
  private final List<ScriptLexer.Span> repeatedWords = new ArrayList<>();

  JoinedDialect(ScriptLexer.Layout layout) {
    this.layout = layout;
    this.splitsAll = startsWithInput();
    this.nested = NestedScripts.find(layout);
    for (ScriptLexer.Span word : layout.inputWords()) {
      repeatedWords.addAll(betweenSpaces(word));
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

  @Override
  public List<ScriptLexer.Span> repeatedWords() {
    return repeatedWords;
  }

  @Override
  public ScriptPlaceholder.Context context(ScriptPlaceholder hole) {
    return splitsAll || (hole.part instanceof PerlExpression code && code.unquoted)
        ? hole.context.split()
        : hole.context;
  }

  /** Inside {@code sh -c "..."}, the value is quoted for that second shell. */
  @Override
  public String expansion(ScriptPlaceholder hole, String value) {
    ScriptPlaceholder.Context inner = nested.get(hole);
    return inner == null ? value : inner.literal(value);
  }

  /** Where inputs start the command, one may also be an assignment such as {@code A=1}. */
  @Override
  public boolean isWrittenInPlace(String value) {
    return Quoting.isBare(value) || (splitsAll && Quoting.argument(value).equals(value));
  }

  @Override
  public boolean allowsInArithmetic(String value) {
    return value.isEmpty() || Quoting.isBare(value);
  }
}
