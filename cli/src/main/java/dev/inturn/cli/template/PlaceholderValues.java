package dev.inturn.cli.template;

import java.util.List;

/**
 * What placeholders stand for in one job.
 *
 * @param values the job's inputs
 * @param sequence the job's number, from 1
 * @param slot the job's slot, from 1, or 0 while it has none
 */
public record PlaceholderValues(List<String> values, long sequence, int slot) {
  /** Returns the same job in a slot. */
  public PlaceholderValues inSlot(int number) {
    return new PlaceholderValues(values, sequence, number);
  }

  PlaceholderValues only(String value) {
    return new PlaceholderValues(List.of(value), sequence, slot);
  }
}
