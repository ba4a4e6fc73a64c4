package dev.inturn.cli.template;

import java.util.List;

/** The points in which scripts differ over how an input gets into them. */
sealed interface ScriptDialect permits QuotedDialect, JoinedDialect {
  /** Returns the parts of the code that {@code -X} repeats for each input. */
  List<ScriptLexer.Span> repeatedWords();

  /** Returns the quoting that a placeholder's value gets. */
  ScriptPlaceholder.Context context(ScriptPlaceholder hole);

  /** Returns what a placeholder must expand to, so that the program behind it gets the value. */
  String expansion(ScriptPlaceholder hole, String value);

  /** Tells whether a value is written into the code, rather than kept in a variable. */
  boolean isWrittenInPlace(String value);

  /** Tells whether arithmetic may be done with a value that is no whole number. */
  boolean allowsInArithmetic(String value);
}
