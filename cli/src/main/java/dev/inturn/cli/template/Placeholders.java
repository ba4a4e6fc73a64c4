package dev.inturn.cli.template;

import dev.inturn.cli.config.CommandConfig;
import dev.inturn.cli.perl.Perl;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the placeholders in the templates of a run. */
public final class Placeholders {
  /** The usual placeholder for the whole input. */
  static final String BRACES = "{}";

  private static final Pattern PERL =
      Pattern.compile("(?s)\\{=(-?[0-9]{1,9}(?=[\\sA-Za-z$=]))?(.*?)=}");

  private final CommandConfig config;
  private final boolean lenient;
  private final List<String> columns;
  private final Perl perl;
  private final LongSupplier total;
  private final List<Shorthand> shorthands;
  private final Map<List<Object>, PerlExpression> expressions = new LinkedHashMap<>();

  /** No name between braces is longer. The bound keeps a template of many open braces quick. */
  private final int longestName;

  private boolean usesTotal;
  private @Nullable String nearMiss;

  /** The most inputs that a job has for the template being parsed. */
  private int width;

  /** The last closing brace of the template being parsed, and its last end of Perl code. */
  private int lastBrace;

  private int lastPerlEnd;

  /** Where the placeholder that was found last ends. */
  private int end;

  /**
   * Prepares to parse, on one thread.
   *
   * @param columns the names from the header, if there is one
   * @param total gives the number of jobs, once {@link #usesTotal} has been heeded
   */
  public Placeholders(CommandConfig config, List<String> columns, Perl perl, LongSupplier total) {
    this.config = config;
    this.lenient = config.braces() == CommandConfig.Braces.EMPTY_OR_TEXT;
    this.columns = columns;
    this.perl = perl;
    this.total = total;
    this.shorthands = Shorthand.all(config);
    int longest = 0;
    for (String column : columns) {
      longest = Math.max(longest, column.length());
    }
    longestName = longest + 256;
  }

  /** Tells whether a template so far needs the number of jobs. */
  public boolean usesTotal() {
    return usesTotal;
  }

  /** Returns a warning about braces that seem to be meant for a column, if there were any. */
  public @Nullable String nearMiss() {
    return nearMiss;
  }

  /** Runs all Perl code for a job, and tells whether some of it has called {@code skip()}. */
  public boolean skips(PlaceholderValues job) {
    boolean skips = false;
    for (PerlExpression expression : expressions.values()) {
      skips |= expression.skips(job);
    }
    return skips;
  }

  /** Tells whether {@code {= =}} is a placeholder. Version 1.0 left it as text under -I. */
  boolean readsPerl() {
    return lenient || !config.renamed().containsKey(BRACES);
  }

  /** Parses a template for jobs with at most this many inputs: 0 if they get no arguments. */
  List<TemplatePart> parse(String template, int inputs) {
    width = lenient ? Integer.MAX_VALUE : inputs;
    lastBrace = template.lastIndexOf('}');
    lastPerlEnd = template.lastIndexOf("=}");
    List<TemplatePart> parts = new ArrayList<>();
    int textStart = 0;
    for (int i = 0; i < template.length(); ) {
      TemplatePart found = at(template, i);
      if (found == null) {
        i++;
        continue;
      }
      if (i > textStart) {
        parts.add(new TemplatePart.Text(template.substring(textStart, i)));
      }
      parts.add(found);
      i = end;
      textStart = end;
    }
    if (textStart < template.length() || parts.isEmpty()) {
      parts.add(new TemplatePart.Text(template.substring(textStart)));
    }
    return parts;
  }

  private @Nullable TemplatePart at(String template, int index) {
    for (Map.Entry<String, String> renamed : config.renamed().entrySet()) {
      String inner = renamed.getKey().substring(1, renamed.getKey().length() - 1);
      if (template.startsWith(renamed.getValue(), index) && (width > 0 || !inner.isEmpty())) {
        end = index + renamed.getValue().length();
        return inner.isEmpty() ? TemplatePart.Input.ALL : named(inner);
      }
    }
    if (width > 0 && template.startsWith(BRACES, index) && !config.renamed().containsKey(BRACES)) {
      end = index + BRACES.length();
      return TemplatePart.Input.ALL;
    }
    boolean opens = template.charAt(index) == '{';
    if (opens && isShellParameter(template, index)) {
      return null;
    }
    for (Shorthand shorthand : shorthands) {
      MatchResult match =
          shorthand.endsInBrace() && index > lastBrace
              ? null
              : shorthand.tag().matchAt(template, index);
      if (match != null && match.end() > index) {
        end = match.end();
        // The numbers with leading zeros stand once, however many inputs the job has.
        return expression(
            shorthand.codeFor(match), match.group().matches("\\{0[#%]}") ? "1" : match.group(1));
      }
    }
    if (template.startsWith("{=", index) && index < lastPerlEnd && readsPerl()) {
      Matcher match = PERL.matcher(template).region(index, template.length());
      if (match.lookingAt()) {
        end = match.end();
        return byColumn(match.group(2), match.group(1));
      }
    }
    end =
        opens
            ? template.indexOf('}', index, Math.min(template.length(), index + longestName)) + 1
            : 0;
    boolean replaced =
        end > 0
            && !(lenient && columns.contains(template.substring(index + 1, end - 1)))
            && !template.startsWith(BRACES, index)
            && (config.renamed().containsKey(template.substring(index, end))
                || (lenient
                    && !config.renamed().isEmpty()
                    && config
                        .renamed()
                        .containsKey(
                            template.substring(index, end).replaceFirst("^\\{-?\\d+", "{"))));
    return end == 0 || replaced ? null : named(template.substring(index + 1, end - 1));
  }

  private boolean isShellParameter(String template, int brace) {
    return template.startsWith("${", brace - 1)
        && !template.startsWith("{/", brace)
        && !template.startsWith("{.", brace)
        && !(lenient
            && template
                .substring(brace, Math.min(template.length(), brace + 4))
                .matches("(?s)\\{(=|[1-9][0-9]?}).*"));
  }

  /** Code can start with the name of a column, as it can with a position. */
  private TemplatePart byColumn(String code, @Nullable String position) {
    for (int i = 0; i < columns.size() && position == null; i++) {
      if (!columns.get(i).isEmpty() && (code + " ").startsWith(columns.get(i) + " ")) {
        return expression(code.substring(columns.get(i).length()), Integer.toString(i + 1));
      }
    }
    return expression(code, position);
  }

  private TemplatePart expression(String code, @Nullable String position) {
    int number = position == null || position.isEmpty() ? 0 : Integer.parseInt(position);
    if (lenient) {
      GnuInternals.refuseIn(code);
    }
    usesTotal |= code.contains("total_jobs");
    return expressions.computeIfAbsent(
        List.of(code, number), _ -> new PerlExpression(perl, code, number, total));
  }

  /** Returns the placeholder that this stands for between braces, or null if it is plain text. */
  private @Nullable TemplatePart named(String inner) {
    if (inner.equals("#")
        || inner.equals("%")
        || (lenient && (inner.equals("0#") || inner.equals("0%")))) {
      return inner.endsWith("#") ? TemplatePart.Counter.SEQUENCE : TemplatePart.Counter.SLOT;
    } else if (lenient && inner.length() == 2 && inner.matches("[1-9][#%]")) {
      // GNU parallel reads these as a position that no job has.
      return new TemplatePart.Input(Integer.MAX_VALUE, PathPart.WHOLE);
    } else if (inner.equals("##") && config.plus()) {
      usesTotal = true;
      return new TemplatePart.Total(total);
    } else if (lenient
        && config.plus()
        && GnuInternals.isVariable(inner)
        && !columns.contains(inner)) {
      return GnuInternals.variable(inner, config.form());
    } else if (width == 0) {
      boolean isInput =
          Stream.of(PathPart.values()).anyMatch(part -> isOn(part) && part.suffix.equals(inner));
      return isInput
          ? unknown(inner, "stands for an input, and these jobs get none as an argument")
          : null;
    }
    // As in GNU parallel, -I takes the place of {} and of its forms by position.
    if (inner.isEmpty() || (config.renamed().containsKey(BRACES) && inner.matches("-?[0-9]+"))) {
      return null;
    } else if (columns.contains(inner)) {
      return column(inner, PathPart.WHOLE);
    }
    for (PathPart part : PathPart.values()) {
      if (isOn(part) && inner.endsWith(part.suffix)) {
        return input(inner.substring(0, inner.length() - part.suffix.length()), part);
      }
    }
    return null;
  }

  private boolean isOn(PathPart part) {
    return !part.plus || config.plus();
  }

  private @Nullable TemplatePart input(String name, PathPart part) {
    if (name.isEmpty() || (lenient && name.equals("0"))) {
      return new TemplatePart.Input(0, part);
    } else if (columns.contains(name)) {
      return column(name, part);
    } else if (name.matches("-?[1-9][0-9]{0,8}")) {
      int position = Integer.parseInt(name);
      return Math.abs(position) <= width
          ? new TemplatePart.Input(position, part)
          : unknown(
              name, "is past the " + width + (width == 1 ? " input" : " inputs") + " of a job");
    } else if (columns.isEmpty() || !refusesMistakes()) {
      return null;
    } else if (!name.matches("[A-Za-z_\\x80-\\xff][-\\w \\x80-\\xff]*(?<! )")) {
      // It could be code, as for awk, unless it starts as a column's name does.
      String start = name.split("[^\\w\\x80-\\xff]", 2)[0];
      for (String column : columns) {
        if (!start.isEmpty()
            && column.length() > start.length()
            && column.regionMatches(true, 0, name, 0, start.length() + 1)) {
          nearMiss =
              "{"
                  + Printable.excerpt(name)
                  + "} is no column, and is passed on as text; the header has {"
                  + Printable.excerpt(column)
                  + "}"
                  + (columns.size() == 1 && column.contains(",")
                      ? ", so add --csv if the file is CSV"
                      : "");
        }
      }
      return null;
    }
    List<String> alike =
        columns.stream()
            .filter(column -> Bytes.decode(column).equalsIgnoreCase(Bytes.decode(name)))
            .toList();
    if (alike.size() == 1) {
      return column(alike.getFirst(), part);
    }
    String problem = alike.isEmpty() ? "is no column" : "could be more than one column";
    return unknown(
        name,
        problem
            + " of the header in line 1 ("
            + Printable.excerpt(String.join(", ", columns))
            + ")");
  }

  private TemplatePart column(String name, PathPart part) {
    if (columns.indexOf(name) != columns.lastIndexOf(name) && !lenient) {
      throw new CommandError(
          "the header has two columns named " + name + "; use a position, as in {1}");
    }
    return new TemplatePart.Input(columns.indexOf(name) + 1, part);
  }

  /** Braces that look like a mistaken placeholder are refused, unless -I shows they are text. */
  private boolean refusesMistakes() {
    return !lenient && !config.renamed().containsKey(BRACES);
  }

  private @Nullable TemplatePart unknown(String inner, String problem) {
    if (refusesMistakes()) {
      throw new CommandError(
          "{"
              + Printable.excerpt(inner)
              + "} "
              + problem
              + "; "
              + (columns.size() == 1 && columns.getFirst().matches("(?s).*[,;|].*")
                  ? "if the file is CSV, add --csv"
                  : "if it is text, choose a placeholder with -I"));
    }
    return null;
  }
}
