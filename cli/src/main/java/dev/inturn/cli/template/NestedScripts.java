package dev.inturn.cli.template;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.ShellWords;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the placeholders inside a script that a second shell will parse, as in {@code sh -c "echo
 * {}"}. There an input stays data only if it is quoted for that shell too.
 */
final class NestedScripts {
  private NestedScripts() {}

  /** Returns the quoting that the second shell sees around each such placeholder. */
  static Map<ScriptPlaceholder, ScriptPlaceholder.Context> find(ScriptLexer.Layout layout) {
    Map<ScriptPlaceholder, ScriptPlaceholder.Context> contexts = new HashMap<>();
    for (ScriptLexer.Span span : layout.scriptWords()) {
      String script =
          String.join(" ", ShellWords.split(layout.code().substring(span.start(), span.end())));
      List<TemplatePart> parts = new ArrayList<>();
      IdentityHashMap<TemplatePart, ScriptPlaceholder> outer = new IdentityHashMap<>();
      for (char c : script.strip().toCharArray()) {
        ScriptPlaceholder placeholder = layout.placeholder(c);
        // A part of its own for each, by which it is known again.
        TemplatePart part =
            placeholder == null
                ? new TemplatePart.Text(String.valueOf(c))
                : new TemplatePart.Input(0, PathPart.WHOLE);
        if (placeholder != null
            && placeholder.depth == span.depth()
            && placeholder.part.isFromInput()) {
          outer.put(part, placeholder);
        }
        parts.add(part);
      }
      // A placeholder that is the whole script is meant to be run.
      if (parts.size() > 1) {
        for (ScriptPlaceholder inner : placeholdersOf(parts)) {
          if (outer.containsKey(inner.part)) {
            contexts.put(outer.get(inner.part), inner.context);
          }
        }
      }
    }
    return contexts;
  }

  private static List<ScriptPlaceholder> placeholdersOf(List<TemplatePart> script) {
    try {
      return ScriptLexer.scan(script).holes();
    } catch (CommandError _) {
      // The word only looked like a script.
      return List.of();
    }
  }
}
