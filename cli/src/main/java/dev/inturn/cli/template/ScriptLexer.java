package dev.inturn.cli.template;

import dev.inturn.cli.template.ScriptPlaceholder.Context;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/*
 * Follows a script's quoting far enough to tell the context of each placeholder.
 *
 * Byte strings leave the chars above 255 free, so the n-th placeholder is the char MARK + n, both
 * in the source and in the code that comes out. Each method below copies one construct from the
 * source to the code, and stops after its closing token or at the end: a script that the shell
 * would refuse is passed on for the shell to refuse. The code differs from the source only where
 * the text before a placeholder would capture its replacement (a `$`, a backslash, the quoted
 * delimiter of a here-document).
 */
final class ScriptLexer {
  private static final char MARK = 0x100;
  private static final char END = 0xffff;
  private static final int MAX_NESTING = 200;
  private static final String WORD_ENDS = " \t\n;&|<>()";
  private static final Set<String> COMPARISONS = Set.of("-eq", "-ne", "-lt", "-le", "-gt", "-ge");
  static final Set<String> BEFORE_COMMAND =
      Set.of("if", "then", "elif", "else", "while", "until", "do", "!", "{", "time");

  /** A word of the code, and how many command substitutions enclose it. */
  record Span(int start, int end, int depth) {}

  /**
   * A scanned script.
   *
   * @param inputWords the innermost words that hold a placeholder for every input, in order
   * @param scriptWords the words with a placeholder that a second shell will parse
   */
  record Layout(
      String code,
      List<ScriptPlaceholder> holes,
      List<Span> inputWords,
      List<Span> scriptWords,
      List<SimpleCommand> commands) {
    @Nullable ScriptPlaceholder holeAt(int index) {
      return placeholder(code.charAt(index));
    }

    @Nullable ScriptPlaceholder placeholder(char c) {
      return c < MARK ? null : holes.get(c - MARK);
    }
  }

  /** The words of a command as they stand in the code, without its redirections. */
  record SimpleCommand(List<String> words, int depth) {}

  private record HereDocument(String delimiter, boolean quoted, boolean indented) {}

  private final List<TemplatePart> placeholders = new ArrayList<>();
  private final StringBuilder code = new StringBuilder();
  private final List<ScriptPlaceholder> holes = new ArrayList<>();
  private final List<Span> inputWords = new ArrayList<>();
  private final List<Span> scriptWords = new ArrayList<>();
  private final List<HereDocument> hereDocuments = new ArrayList<>();
  private final List<SimpleCommand> simpleCommands = new ArrayList<>();
  private final String source;
  private int position;
  private int limit;
  private int depth;
  private int nesting;

  private ScriptLexer(List<TemplatePart> parts) {
    StringBuilder marked = new StringBuilder();
    for (TemplatePart part : parts) {
      if (part instanceof TemplatePart.Text text) {
        marked.append(text.text());
      } else if (MARK + placeholders.size() == END) {
        throw new CommandError("the script has too many placeholders");
      } else {
        marked.append((char) (MARK + placeholders.size()));
        placeholders.add(part);
      }
    }
    source = marked.toString();
    limit = source.length();
  }

  static Layout scan(List<TemplatePart> parts) {
    ScriptLexer lexer = new ScriptLexer(parts);
    lexer.commands(END);
    Layout layout =
        new Layout(
            lexer.code.toString(),
            lexer.holes,
            lexer.inputWords,
            lexer.scriptWords,
            lexer.simpleCommands);
    VariableNames.mark(layout);
    return layout;
  }

  /** Copies commands up to the token that closes them: a parenthesis, a backtick or the end. */
  private void commands(char closer) {
    depth++;
    Words words = new Words();
    int parentheses = 0;
    while (position < limit) {
      char c = peek(0);
      if (c == closer && (c != ')' || (parentheses == 0 && words.openCases == 0))) {
        copy(1);
        break;
      } else if (c == '#') {
        while (position < limit && peek(0) != '\n' && !(closer == '`' && peek(0) == '`')) {
          // A comment has no use for a value, and one with a newline would end it in the text.
          code.append(atPlaceholder(0) ? Placeholders.BRACES : peek(0));
          position++;
        }
      } else if (at("((")) {
        arithmetic('(', ')');
      } else if (at("<<<")) {
        copy(3);
        words.redirects = true;
      } else if (at("<<")) {
        hereDocumentStart();
      } else if (at(">&") || at("<&") || at("&>") || at(">|")) {
        copy(2);
        words.redirects = true;
      } else if (WORD_ENDS.indexOf(c) >= 0) {
        copy(1);
        parentheses = Math.max(0, parentheses + (c == '(' ? 1 : c == ')' ? -1 : 0));
        words.afterOperator(c);
        if (c == '\n') {
          hereDocumentBodies();
        }
      } else {
        words.next(closer);
      }
    }
    depth--;
  }

  /** The words of one list of commands, and what the earlier ones mean for the next. */
  private final class Words {
    boolean atCommand = true;

    /** Whether the next word is the target of a redirection. */
    boolean redirects;

    int openCases;
    private List<String> simple = new ArrayList<>();
    private boolean afterShell;
    private boolean inTest;
    private boolean inNumericCommand;
    private String command = "";
    private String previous = "";
    private int previousFirstHole;

    void afterOperator(char c) {
      if (";&|()\n".indexOf(c) >= 0) {
        atCommand = true;
        redirects = false;
        simple = new ArrayList<>();
      }
      redirects |= c == '<' || c == '>';
    }

    void next(char closer) {
      int start = code.length();
      int firstHole = holes.size();
      while (position < limit && WORD_ENDS.indexOf(peek(0)) < 0 && peek(0) != closer) {
        piece(Context.PLAIN);
      }
      String word = code.substring(start);
      boolean isDescriptor = (peek(0) == '<' || peek(0) == '>') && word.matches("\\d+");
      if (!redirects && !isDescriptor) {
        if (simple.isEmpty()) {
          simpleCommands.add(new SimpleCommand(simple, depth));
        }
        simple.add(word);
      }
      redirects = false;
      if (atCommand) {
        command = word;
        openCases += word.equals("case") ? 1 : word.equals("esac") && openCases > 0 ? -1 : 0;
        inTest |= word.equals("[[");
        inNumericCommand = word.equals("let");
      }
      inTest &= !word.equals("]]");
      inNumericCommand |= word.equals("-i") && command.matches("declare|typeset|local");
      if (inTest && COMPARISONS.contains(word)) {
        markArithmetic(previousFirstHole);
      }
      if (holes.size() > firstHole) {
        if (inNumericCommand || (inTest && COMPARISONS.contains(previous))) {
          markArithmetic(firstHole);
        }
        markSubscript(word);
        noteInputWord(start, firstHole);
        if ((afterShell && ShellWords.announcesScript(previous))
            || command.equals("eval")
            || (command.equals("ssh") && SecondShell.isPastOperands(simple))) {
          scriptWords.add(new Span(start, code.length(), depth));
        }
      }
      afterShell = (afterShell && !atCommand) || ShellWords.isShell(word);
      atCommand &= BEFORE_COMMAND.contains(word);
      previous = word;
      previousFirstHole = firstHole;
    }
  }

  /** In the assignment {@code name[subscript]=value}, the subscript is arithmetic. */
  private void markSubscript(String word) {
    int end = Math.max(word.indexOf("]="), word.indexOf("]+="));
    int start = word.indexOf('[');
    if (start >= 0 && start < end && word.substring(0, start).matches("\\w*")) {
      for (int i = start; i < end; i++) {
        if (word.charAt(i) >= MARK) {
          ScriptPlaceholder hole = holes.get(word.charAt(i) - MARK);
          hole.usedAs(ScriptPlaceholder.Use.ARITHMETIC, depth);
        }
      }
    }
  }

  private void markArithmetic(int firstHole) {
    for (ScriptPlaceholder hole : holes.subList(firstHole, holes.size())) {
      hole.usedAs(ScriptPlaceholder.Use.ARITHMETIC, depth);
    }
  }

  private void noteInputWord(int start, int firstHole) {
    if (!inputWords.isEmpty() && inputWords.getLast().end() > start) {
      return;
    }
    for (ScriptPlaceholder hole : holes.subList(firstHole, holes.size())) {
      if (hole.part.isEveryInput()) {
        inputWords.add(new Span(start, code.length(), depth));
        return;
      }
    }
  }

  /** Copies one character, escape, quoted string, expansion or placeholder. */
  private void piece(Context context) {
    if (++nesting > MAX_NESTING) {
      throw new CommandError("the script is nested too deeply");
    }
    boolean plain = context == Context.PLAIN;
    char c = peek(0);
    if (atPlaceholder(0)) {
      hole(context);
    } else if (c == '\\') {
      escape();
    } else if (c == '$') {
      dollar(plain);
    } else if (c == '`') {
      copy(1);
      commands('`');
    } else if (c == '\'' && plain) {
      singleQuotes(Context.SINGLE_QUOTES);
    } else if (c == '"' && plain) {
      doubleQuotes();
    } else {
      copy(1);
    }
    nesting--;
  }

  /** A backslash before a placeholder stays a backslash. */
  private void escape() {
    if (atPlaceholder(1)) {
      code.append('\\');
      copy(1);
    } else {
      copy(2);
    }
  }

  private void dollar(boolean plain) {
    if (atPlaceholder(1)) {
      code.append('\\');
      copy(1);
    } else if (at("$((")) {
      copy(1);
      arithmetic('(', ')');
    } else if (at("$[")) {
      copy(1);
      arithmetic('[', ']');
    } else if (at("$(")) {
      copy(2);
      commands(')');
    } else if (at("${")) {
      parameter(plain);
    } else if (at("$'") && plain) {
      copy(1);
      singleQuotes(Context.DOLLAR_QUOTES);
    } else {
      copy(at("$$") ? 2 : 1);
    }
  }

  private void singleQuotes(Context context) {
    copy(1);
    while (position < limit && peek(0) != '\'') {
      if (atPlaceholder(0)) {
        hole(context);
      } else if (context == Context.DOLLAR_QUOTES && peek(0) == '\\') {
        escape();
      } else {
        copy(1);
      }
    }
    copy(1);
  }

  private void doubleQuotes() {
    copy(1);
    while (position < limit && peek(0) != '"') {
      piece(Context.DOUBLE_QUOTES);
    }
    copy(1);
  }

  private void arithmetic(char open, char close) {
    int firstHole = holes.size();
    int level = 0;
    do {
      level += peek(0) == open ? 1 : peek(0) == close ? -1 : 0;
      piece(Context.DOUBLE_QUOTES);
    } while (position < limit && level > 0);
    markArithmetic(firstHole);
  }

  /** Copies a parameter expansion, where a subscript, an offset and a length are arithmetic. */
  private void parameter(boolean plain) {
    copy(3);
    while (peek(0) == '_' || (peek(0) < 128 && Character.isLetterOrDigit(peek(0)))) {
      copy(1);
    }
    if (peek(0) == '[') {
      arithmetic('[', ']');
    }
    boolean range = peek(0) == ':' && "-=?+".indexOf(peek(1)) < 0;
    int firstHole = holes.size();
    while (position < limit && peek(0) != '}') {
      if (peek(0) == '\'' && !plain) {
        copy(1);
      } else {
        piece(range ? Context.DOUBLE_QUOTES : Context.PLAIN);
      }
    }
    if (range) {
      markArithmetic(firstHole);
    }
    copy(1);
  }

  /** Reads the operator and its delimiter. A quoted one is unquoted, and its body escaped. */
  private void hereDocumentStart() {
    boolean indented = at("<<-");
    copy(indented ? 3 : 2);
    while (peek(0) == ' ' || peek(0) == '\t') {
      copy(1);
    }
    int start = position;
    StringBuilder delimiter = new StringBuilder();
    char quote = 0;
    for (; position < limit && (quote != 0 || WORD_ENDS.indexOf(peek(0)) < 0); position++) {
      char c = peek(0);
      if (atPlaceholder(0)) {
        throw new CommandError("a placeholder cannot be the delimiter of a here-document");
      } else if (quote == 0 ? c == '\'' || c == '"' : c == quote) {
        quote = quote == 0 ? c : 0;
      } else if (c != '\\' || quote != 0) {
        delimiter.append(c);
      }
    }
    boolean quoted = delimiter.length() < position - start;
    HereDocument document = new HereDocument(delimiter.toString(), quoted, indented);
    hereDocuments.add(document);
    code.append(quoted ? unquoted(document) : delimiter);
  }

  private static String unquoted(HereDocument document) {
    return "END_" + HexFormat.of().formatHex(Bytes.toArray(document.delimiter()));
  }

  private void hereDocumentBodies() {
    List<HereDocument> documents = List.copyOf(hereDocuments);
    hereDocuments.clear();
    for (HereDocument document : documents) {
      int outerLimit = limit;
      int end = position;
      while (end < limit && !isDelimiter(document, end)) {
        end = Math.min(lineEnd(end) + 1, limit);
      }
      limit = end;
      while (position < limit) {
        if (document.quoted() && !atPlaceholder(0)) {
          code.append("\\$`".indexOf(peek(0)) >= 0 ? "\\" : "");
          copy(1);
        } else {
          piece(Context.DOUBLE_QUOTES);
        }
      }
      limit = outerLimit;
      if (position < limit) {
        position = lineEnd(position);
        code.append(document.quoted() ? unquoted(document) : document.delimiter());
        copy(1);
      }
    }
  }

  private boolean isDelimiter(HereDocument document, int lineStart) {
    String line = source.substring(lineStart, lineEnd(lineStart));
    return document.delimiter().equals(document.indented() ? line.replaceFirst("^\t+", "") : line);
  }

  private int lineEnd(int from) {
    int newline = source.indexOf('\n', from, limit);
    return newline < 0 ? limit : newline;
  }

  private void hole(Context context) {
    code.append((char) (MARK + holes.size()));
    holes.add(
        new ScriptPlaceholder(placeholders.get(source.charAt(position++) - MARK), context, depth));
  }

  /** Copies up to this many chars, but no placeholder. */
  private void copy(int count) {
    for (int i = 0; i < count && peek(0) < MARK; i++) {
      code.append(source.charAt(position++));
    }
  }

  private char peek(int ahead) {
    return position + ahead < limit ? source.charAt(position + ahead) : END;
  }

  private boolean atPlaceholder(int ahead) {
    return peek(ahead) >= MARK && peek(ahead) != END;
  }

  private boolean at(String token) {
    return position + token.length() <= limit && source.startsWith(token, position);
  }
}
