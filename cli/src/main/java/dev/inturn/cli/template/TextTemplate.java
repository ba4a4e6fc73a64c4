package dev.inturn.cli.template;

import java.util.List;
import java.util.function.UnaryOperator;

/** A template that yields plain text, as for a tag or a path. */
public final class TextTemplate {
  /** A job's inputs, with spaces between them. */
  public static final TextTemplate INPUTS = new TextTemplate(List.of(TemplatePart.Input.ALL));

  private final List<TemplatePart> parts;

  TextTemplate(List<TemplatePart> parts) {
    this.parts = parts;
  }

  /** Parses a template for jobs with at most this many inputs. */
  public static TextTemplate of(String template, Placeholders placeholders, int width) {
    return new TextTemplate(placeholders.parse(template, width));
  }

  /** Returns the highest position that a placeholder names. */
  public int positionsNeeded() {
    return TemplatePart.positionsNeeded(parts);
  }

  /** Tells whether it has no placeholder. */
  public boolean isFixed() {
    return TemplatePart.isText(parts);
  }

  /** Returns the text before the first placeholder. */
  public String prefix() {
    return parts.getFirst() instanceof TemplatePart.Text text ? text.text() : "";
  }

  /** Returns the text for a job. */
  public String text(PlaceholderValues job) {
    return text(job, UnaryOperator.identity());
  }

  /** The same, with a change to what each placeholder gives. */
  public String text(PlaceholderValues job, UnaryOperator<String> change) {
    StringBuilder text = new StringBuilder();
    for (TemplatePart part : parts) {
      String piece = String.join(" ", part.values(job));
      text.append(part instanceof TemplatePart.Text ? piece : change.apply(piece));
    }
    return text.toString();
  }
}
