package dev.inturn.cli.template;

import dev.inturn.cli.config.BatchConfig;
import dev.inturn.cli.text.Quoting;
import java.util.List;
import java.util.function.Function;

/** The command that GNU parallel makes of the user's words: they are joined into a script. */
final class JoinedWords {
  private final String text;
  private final boolean empty;
  private final Placeholders placeholders;
  private final BatchConfig batch;
  private final int width;
  private final boolean appends;

  JoinedWords(
      List<String> words,
      Placeholders placeholders,
      BatchConfig batch,
      int width,
      boolean appends) {
    this.appends = appends;
    this.text = String.join(" ", words);
    this.empty = words.isEmpty();
    this.placeholders = placeholders;
    this.batch = batch;
    this.width = width;
  }

  Command command(String shell) {
    if (empty) {
      return new InputAsCommand(shell, TextTemplate.INPUTS);
    }
    List<TemplatePart> stripped = placeholders.parse(text.strip(), width);
    if (stripped.size() == 1 && stripped.getFirst().isFromInput()) {
      return new InputAsCommand(shell, new TextTemplate(stripped));
    }
    ScriptLexer.Layout layout = ScriptLexer.scan(parts());
    return new Script(shell, layout, new JoinedDialect(layout), batch.repeats());
  }

  /** GNU parallel appends the input even where, as under -N0, there is none. */
  private List<TemplatePart> parts() {
    List<TemplatePart> parts = placeholders.parse(text, width);
    if (!TemplatePart.isText(parts) || !appends || (width == 0 && batch.rows() > 0)) {
      return parts;
    }
    TemplatePart words = new TemplatePart.Text(text + " ");
    return width > 0 ? List.of(words, TemplatePart.Input.ALL) : List.of(words);
  }

  /** Returns what gives the text that GNU parallel logs for a job: words joined, inputs quoted. */
  Function<PlaceholderValues, String> loggedText() {
    if (empty) {
      return TextTemplate.INPUTS::text;
    }
    List<TemplatePart> parts = parts();
    return job -> {
      StringBuilder line = new StringBuilder();
      for (TemplatePart part : parts) {
        List<String> values = part.values(job);
        line.append(
            String.join(
                " ", part.isFromInput() ? values.stream().map(Quoting::value).toList() : values));
      }
      return line.toString();
    };
  }
}
