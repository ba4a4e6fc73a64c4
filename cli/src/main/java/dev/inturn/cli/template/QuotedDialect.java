package dev.inturn.cli.template;

import java.util.List;

/** A script as the user has written it. Every input is one word, and travels in a variable. */
record QuotedDialect(ScriptLexer.Layout layout) implements ScriptDialect {
  @Override
  public List<ScriptLexer.Span> repeatedWords() {
    return layout.inputWords();
  }

  @Override
  public ScriptPlaceholder.Context context(ScriptPlaceholder hole) {
    return hole.part instanceof PerlExpression code && code.unquoted
        ? hole.context.split()
        : hole.context;
  }

  @Override
  public String expansion(ScriptPlaceholder hole, String value) {
    return value;
  }

  @Override
  public boolean isWrittenInPlace(String value) {
    return false;
  }

  @Override
  public boolean allowsInArithmetic(String value) {
    return false;
  }
}
