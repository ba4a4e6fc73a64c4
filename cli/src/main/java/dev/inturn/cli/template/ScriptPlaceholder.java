package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;

/** A placeholder in a script, with what surrounds it there. */
final class ScriptPlaceholder {
  /** The kind of quoting in force. */
  enum Context {
    PLAIN("\"${", "}\""),
    SINGLE_QUOTES("'\"${", "}\"'"),
    DOLLAR_QUOTES("'\"${", "}\"$'"),
    /** Double quotes, a here-document or arithmetic: expansions are not split there. */
    DOUBLE_QUOTES("${", "}"),
    /** No quotes at all: the value is split into words and globbed, but still not parsed. */
    SPLIT("${", "}");

    private final String open;
    private final String close;

    Context(String open, String close) {
      this.open = open;
      this.close = close;
    }

    /** Returns the context in which a value that stands here without quotes is split. */
    Context split() {
      return this == PLAIN ? SPLIT : this;
    }

    /** Returns what expands to exactly the variable's value here. */
    String reference(String variable) {
      return open + variable + close;
    }

    /** Returns the value as it would be written here. */
    String literal(String value) {
      return switch (this) {
        case PLAIN -> Quoting.value(value);
        case SINGLE_QUOTES -> value.replace("'", "'\"'\"'");
        case DOLLAR_QUOTES -> Quoting.backslash(value, "\\'");
        case DOUBLE_QUOTES -> Quoting.backslash(value, "\\\"$`");
        case SPLIT -> Quoting.backslash(value.replace('\n', ' '), "\\'\"$`;&|<>(){}#!~=");
      };
    }
  }

  /** What bash does with the value. All but the first can run commands; later ones take less. */
  enum Use {
    TEXT,
    /** The first argument of printf, which can be {@code -vNAME}. */
    FORMAT,
    VARIABLE_NAME,
    ARITHMETIC
  }

  final TemplatePart part;

  final Context context;

  /** How many command substitutions enclose it. */
  final int depth;

  /** Set by the lexer. */
  Use use = Use.TEXT;

  ScriptPlaceholder(TemplatePart part, Context context, int depth) {
    this.part = part;
    this.context = context;
    this.depth = depth;
  }

  /** Notes a use of the word that it stands in, unless it belongs to a command inside that word. */
  void usedAs(Use found, int wordDepth) {
    if (depth == wordDepth && found.compareTo(use) > 0) {
      use = found;
    }
  }
}
