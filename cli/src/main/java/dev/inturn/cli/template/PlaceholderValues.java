package dev.inturn.cli.template;

import dev.inturn.cli.perl.Perl;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What placeholders stand for in one job.
 *
 * @param values the job's inputs
 * @param sequence the job's number, from 1
 * @param slot the job's slot, from 1, or 0 while it has none
 * @param trial whether the job is only measured, and will not run
 * @param evaluated what Perl has made of the inputs, so that every use of a job sees the same
 */
public record PlaceholderValues(
    List<String> values,
    long sequence,
    int slot,
    boolean trial,
    Map<Object, Perl.Result> evaluated) {
  /** Returns the values of a job that has no slot yet. */
  public static PlaceholderValues of(List<String> values, long sequence) {
    return new PlaceholderValues(values, sequence, 0, false, new ConcurrentHashMap<>(0));
  }

  /** Returns the values of a job that is only measured. */
  public static PlaceholderValues trial(List<String> values, long sequence) {
    return new PlaceholderValues(values, sequence, 0, true, new ConcurrentHashMap<>(0));
  }

  /** Returns the same job in a slot. */
  public PlaceholderValues inSlot(int number) {
    return new PlaceholderValues(values, sequence, number, trial, evaluated);
  }

  PlaceholderValues only(String value) {
    return new PlaceholderValues(List.of(value), sequence, slot, trial, evaluated);
  }
}
