package dev.inturn.cli.job;

import dev.inturn.cli.template.PlaceholderValues;

/**
 * A job whose first attempt has begun. It keeps its slot through all attempts.
 *
 * @param slot from 1
 * @param startedAt by {@link System#nanoTime}
 */
public record StartedJob(CommandJob job, int slot, long startedAt) implements JobState {
  /** Returns what the placeholders stand for, the slot included. */
  public PlaceholderValues values() {
    return job.binding.inSlot(slot);
  }

  /** Returns the job as an attempt leaves it that ends now. */
  public EndedJob ended(String host, long received, JobEnd end) {
    return new EndedJob(this, host, System.nanoTime(), received, end);
  }
}
