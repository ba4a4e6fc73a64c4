package dev.inturn.cli.template;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the placeholders in a template.
 *
 * @param whole what stands for the whole input: a pair of braces, or the value of {@code -I}
 * @param columns the names from the header, if there is one
 * @param width the most inputs that a job can have: 0 if they go to its standard input
 */
public record Placeholders(String whole, List<String> columns, int width) {
  /** The usual placeholder for the whole input. */
  public static final String BRACES = "{}";

  List<TemplatePart> parse(String template) {
    List<TemplatePart> parts = new ArrayList<>();
    int textStart = 0;
    int i = 0;
    while (i < template.length()) {
      TemplatePart found = null;
      int end = i + whole.length();
      if (width > 0 && template.startsWith(whole, i)) {
        found = TemplatePart.Input.ALL;
      } else if (template.charAt(i) == '{' && !isShellParameter(template, i)) {
        end = template.indexOf('}', i) + 1;
        found = end == 0 ? null : named(template.substring(i + 1, end - 1));
      }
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

  private static boolean isShellParameter(String template, int brace) {
    return template.startsWith("${", brace - 1)
        && !template.startsWith("{/", brace)
        && !template.startsWith("{.", brace);
  }

  /** Returns the placeholder that this stands for between braces, or null if it is plain text. */
  private @Nullable TemplatePart named(String inner) {
    if (inner.equals("#") || inner.equals("%")) {
      return inner.equals("#") ? TemplatePart.Counter.SEQUENCE : TemplatePart.Counter.SLOT;
    }
    if (inner.length() > 2 && inner.startsWith("=") && inner.endsWith("=")) {
      return unknown(inner, "is a Perl expression, which inturn does not run");
    }
    if (width == 0) {
      boolean isInput = Stream.of(PathPart.values()).anyMatch(part -> part.suffix.equals(inner));
      return isInput
          ? unknown(inner, "stands for an input, and these jobs get none as an argument")
          : null;
    }
    // As in GNU parallel, -I takes the place of {} and of its forms by position.
    if (inner.isEmpty() || (!whole.equals(BRACES) && inner.matches("-?[0-9]+"))) {
      return null;
    }
    if (columns.contains(inner)) {
      return column(inner, PathPart.WHOLE);
    }
    for (PathPart part : PathPart.values()) {
      if (inner.endsWith(part.suffix)) {
        return input(inner.substring(0, inner.length() - part.suffix.length()), part);
      }
    }
    return null;
  }

  private @Nullable TemplatePart input(String name, PathPart part) {
    if (name.isEmpty()) {
      return new TemplatePart.Input(0, part);
    }
    if (columns.contains(name)) {
      return column(name, part);
    }
    if (name.matches("-?[1-9][0-9]{0,8}")) {
      int position = Integer.parseInt(name);
      return Math.abs(position) <= width
          ? new TemplatePart.Input(position, part)
          : unknown(
              name, "is past the " + width + (width == 1 ? " input" : " inputs") + " of a job");
    }
    if (!columns.isEmpty() && name.matches("[A-Za-z_\\x80-\\xff][-\\w \\x80-\\xff]*(?<! )")) {
      String header = Printable.excerpt(String.join(", ", columns));
      return unknown(name, "is no column of the header in line 1 (" + header + ")");
    }
    return null;
  }

  private TemplatePart column(String name, PathPart part) {
    if (columns.indexOf(name) != columns.lastIndexOf(name)) {
      throw new CommandError(
          "the header has two columns named " + name + "; use a position, as in {1}");
    }
    return new TemplatePart.Input(columns.indexOf(name) + 1, part);
  }

  /** Braces that look like a mistaken placeholder are refused, unless -I shows they are text. */
  private @Nullable TemplatePart unknown(String inner, String problem) {
    if (whole.equals(BRACES)) {
      throw new CommandError(
          "{"
              + Printable.excerpt(inner)
              + "} "
              + problem
              + "; if it is text, choose a placeholder with -I");
    }
    return null;
  }
}
