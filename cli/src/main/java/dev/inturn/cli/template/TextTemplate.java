package dev.inturn.cli.template;

import java.util.List;

/** A template that yields plain text, as for a tag. */
public final class TextTemplate {
  /** A job's inputs, with spaces between them. */
  public static final TextTemplate INPUTS = new TextTemplate(List.of(TemplatePart.Input.ALL));

  private final List<TemplatePart> parts;

  private TextTemplate(List<TemplatePart> parts) {
    this.parts = parts;
  }

  /** Parses a template. */
  public static TextTemplate of(String template, Placeholders placeholders) {
    return new TextTemplate(placeholders.parse(template));
  }

  /** Returns the highest position that a placeholder names. */
  public int positionsNeeded() {
    return TemplatePart.positionsNeeded(parts);
  }

  /** Returns the text for a job. */
  public String text(PlaceholderValues job) {
    StringBuilder text = new StringBuilder();
    for (TemplatePart part : parts) {
      text.append(String.join(" ", part.values(job)));
    }
    return text.toString();
  }
}
