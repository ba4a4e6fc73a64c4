package dev.inturn.cli.template;

import java.util.List;

/**
 * What placeholders stand for in one job.
 *
 * @param values the job's inputs
 * @param sequence the job's number, from 1
 * @param slot the job's slot, from 1, or 0 while it has none
 */
public record Binding(List<String> values, long sequence, int slot) {
  /** Returns the same job in a slot. */
  public Binding inSlot(int number) {
    return new Binding(values, sequence, number);
  }

  Binding only(String value) {
    return new Binding(List.of(value), sequence, slot);
  }
}
