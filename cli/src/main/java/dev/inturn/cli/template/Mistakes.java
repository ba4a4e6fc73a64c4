package dev.inturn.cli.template;

import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Spots, among a program's words, shell syntax that no shell will see, and inputs that another
 * program will run. Either may be meant, so the answer is a warning and never a refusal.
 */
final class Mistakes {
  private static final String INPUT = SecondShell.INPUT;

  /** Programs whose first operand is a pattern or a program, in which anything may stand. */
  private static final String TAKES_PATTERN =
      "[a-z]{0,2}grep|rg|ag|ack|[gmn]?awk|g?sed|jq|yq|tr|printf|expr|find|fd";

  private static final String INTERPRETER = "perl|ruby|node|python[\\d.]*|Rscript|php|lua";

  /** Options whose value is a separator, a pattern or a format. */
  private static final String TAKES_TEXT =
      "-[dFte]|-i?(name|path|regex|wholename)|-(printf|regexp)|--(delimiter|regexp|format|include|exclude|separator|field-separator)";

  private static final String PLAIN = "[-\\w./~" + INPUT + "]";

  private static final List<String> SYNTAX =
      List.of(
          // A redirection, unlike a comparison, an arrow or a tag such as <b>.
          "(\\d?>[>|]?|&>>?) ?" + PLAIN + "+( .*)?",
          "\\d?<<{0,2} ?" + PLAIN + "+|\\d?[<>]&[-\\d]?|\\d?(>>?|<<?-?)|&>>|>\\||;;",
          // A pipe or a list that starts or ends the word.
          "(\\|[|&]?|&&|;) ?[a-z./][-\\w./]*( [^|]*)?",
          "(?!-)" + PLAIN + "+(;|\\|\\|?|&&?)",
          // An operator right after a placeholder.
          PLAIN + "*" + INPUT + PLAIN + "*(>>?" + PLAIN + "+|(\\||&&|;)[a-z][-\\w./]*( .*)?)",
          // A substitution.
          ".*(\\$\\(\\(?[a-z"
              + INPUT
              + "].*\\)|`[a-z][^`]*"
              + INPUT
              + "[^`]*`).*|`[a-z][^`]*`|[<>]\\([a-z].*\\)",
          // A path that a shell would expand.
          "~/\\S*|" + PLAIN + "*" + INPUT + PLAIN + "*\\*" + PLAIN + "*");

  private Mistakes() {}

  /** Returns a warning about the first likely mistake, or null. */
  static @Nullable String find(
      List<String> words,
      List<List<TemplatePart>> parsed,
      boolean quoted,
      Environment environment) {
    List<String> shapes = new ArrayList<>();
    for (List<TemplatePart> word : parsed) {
      shapes.add(shape(word, "1"));
    }
    String secondShell = SecondShell.find(shapes);
    if (secondShell != null) {
      return secondShell;
    }
    String program = "";
    boolean patternDue = false;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      String previous = i == 0 ? "" : words.get(i - 1);
      boolean shell = ShellWords.isShell(program) && ShellWords.announcesScript(previous);
      if (shell
          || (!program.isEmpty()
              && program.matches(INTERPRETER)
              && previous.matches("-[a-z]*[ceEr]"))) {
        if (parsed.get(i).size() > 1
            && parsed.get(i).stream().anyMatch(TemplatePart::isFromInput)) {
          return shell
              ? inputInScript(program, Printable.excerpt(Quoting.value(word)))
              : program
                  + " will run each input as a part of its code; pass {} as a word of its own";
        }
      } else if (patternDue && !word.startsWith("-") && !previous.matches("-[vfmFABC]")) {
        patternDue = false;
      } else if (!quoted
          && !previous.matches(TAKES_TEXT)
          && isSyntax(word, parsed.get(i), environment)) {
        return "'"
            + Printable.excerpt(word)
            + "' looks like shell syntax, but is passed on as text; add --shell to"
            + " run the words as a script, or -q if it is text";
      }
      String name = ShellWords.baseName(word);
      if (ShellWords.isShell(name) || isPlainName(name, INTERPRETER + "|" + TAKES_PATTERN)) {
        program = name;
        patternDue = name.matches(TAKES_PATTERN);
      }
    }
    return null;
  }

  private static boolean isPlainName(String name, String names) {
    return name.length() < 12 && name.matches(names);
  }

  static String inputInScript(String shell, String script) {
    return shell
        + " will run each input as a part of its script; give inturn the script as one word,"
        + " where an input is data: inturn "
        + script;
  }

  private static boolean isSyntax(String word, List<TemplatePart> parts, Environment environment) {
    if (Quoting.argument(word).equals(word) || word.length() > 500) {
      return false;
    }
    String shape = shape(parts, INPUT);
    if (shape.chars().noneMatch(c -> "<>|&;$`~*".indexOf(c) >= 0)) {
      return false;
    }
    Matcher variable = Pattern.compile("\\$\\{?([A-Za-z_]\\w*)").matcher(shape);
    while (variable.find()) {
      if (variable.group(1).startsWith("PARALLEL_")
          || !environment.get(variable.group(1), "").isEmpty()) {
        return true;
      }
    }
    return SYNTAX.stream().anyMatch(shape::matches);
  }

  /** Returns a word with a mark for each input, and a stand-in for the other placeholders. */
  private static String shape(List<TemplatePart> word, String standIn) {
    StringBuilder shape = new StringBuilder();
    for (TemplatePart part : word) {
      shape.append(
          part instanceof TemplatePart.Text text
              ? text.text()
              : part.isFromInput() ? INPUT : standIn);
    }
    return shape.toString();
  }
}
