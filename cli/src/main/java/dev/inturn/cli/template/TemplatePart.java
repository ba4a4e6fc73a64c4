package dev.inturn.cli.template;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** A piece of a template: text, or a placeholder. */
sealed interface TemplatePart
    permits TemplatePart.Text,
        TemplatePart.Input,
        TemplatePart.Counter,
        TemplatePart.Total,
        PerlExpression {
  /** Returns what this part stands for in a job: several values, or none, for some. */
  List<String> values(PlaceholderValues job);

  /** Tells whether this stands for all of a job's inputs, so that {@code -X} repeats its word. */
  default boolean isEveryInput() {
    return false;
  }

  /** Tells whether the user's inputs decide what this stands for. */
  default boolean isFromInput() {
    return false;
  }

  /** Returns the position that this names: from 1, from -1 backwards, or else 0. */
  default int position() {
    return 0;
  }

  /** Returns the highest position that any of the parts names. */
  static int positionsNeeded(List<TemplatePart> parts) {
    int needed = 0;
    for (TemplatePart part : parts) {
      needed = Math.max(needed, Math.abs(part.position()));
    }
    return needed;
  }

  /** Tells whether none of the parts is a placeholder. */
  static boolean isText(List<TemplatePart> parts) {
    return parts.size() == 1 && parts.getFirst() instanceof Text;
  }

  record Text(String text) implements TemplatePart {
    @Override
    public List<String> values(PlaceholderValues job) {
      return List.of(text);
    }
  }

  /** All inputs (position 0), or the one at a position. */
  record Input(int position, PathPart part) implements TemplatePart {
    static final Input ALL = new Input(0, PathPart.WHOLE);

    @Override
    public List<String> values(PlaceholderValues job) {
      List<String> all = job.values();
      if (position != 0) {
        int index = position > 0 ? position - 1 : all.size() + position;
        return index >= 0 && index < all.size() ? List.of(part.of(all.get(index))) : List.of();
      }
      List<String> parts = new ArrayList<>(all.size());
      for (String value : all) {
        parts.add(part.of(value));
      }
      return parts;
    }

    @Override
    public boolean isEveryInput() {
      return position == 0;
    }

    @Override
    public boolean isFromInput() {
      return true;
    }
  }

  enum Counter implements TemplatePart {
    SEQUENCE,
    SLOT;

    @Override
    public List<String> values(PlaceholderValues job) {
      if (this == SEQUENCE) {
        return List.of(Long.toString(job.sequence()));
      }
      return List.of(job.slot() == 0 ? "{%}" : Integer.toString(job.slot()));
    }
  }

  /** The number of jobs in the run. */
  record Total(LongSupplier count) implements TemplatePart {
    @Override
    public List<String> values(PlaceholderValues job) {
      return List.of(Long.toString(count.getAsLong()));
    }
  }
}
