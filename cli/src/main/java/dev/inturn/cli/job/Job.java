package dev.inturn.cli.job;

import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Printable;
import org.jspecify.annotations.Nullable;

/** One command to run. Its fields pass from the reader to its worker, and then to the printer. */
public final class Job {
  /** The inputs and the job's number. */
  public final PlaceholderValues binding;

  /** The size of {@link #input}, which outlasts it. */
  public final int sent;

  /** Its standard input under {@code --pipe}, until it has ended. */
  public byte @Nullable [] input;

  /** From 1, once it has started. */
  public volatile int slot;

  /** By {@link System#nanoTime}. */
  public volatile long startedAt;

  /** By {@link System#nanoTime}. */
  public volatile long endedAt;

  /** How many times it has been started. */
  public int attempts;

  /** How many bytes it printed on standard output. */
  public long received;

  /** Null until it has ended. */
  public volatile @Nullable JobEnd ending;

  /** Creates a job that has not started. */
  public Job(PlaceholderValues binding, byte @Nullable [] input) {
    this.binding = binding;
    this.input = input;
    this.sent = input == null ? -1 : input.length;
  }

  /** Tells whether it gets a piece of standard input, rather than arguments. */
  public boolean isPiped() {
    return sent >= 0;
  }

  /** Returns its inputs, as text that is safe to show. */
  public String label() {
    return isPiped()
        ? "block " + binding.sequence()
        : Printable.text(Printable.excerpt(String.join(" ", binding.values())));
  }
}
