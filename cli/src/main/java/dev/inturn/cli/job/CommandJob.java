package dev.inturn.cli.job;

import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Printable;
import org.jspecify.annotations.Nullable;

/** One command to run, as it was read. */
public final class CommandJob implements JobState {
  /** The inputs and the job's number. */
  public final PlaceholderValues binding;

  /** Its place among the jobs of this run, from 1. */
  public final long position;

  /** The name of the host that must run it, or null if any can. */
  public final @Nullable String requiredHost;

  private final boolean piped;

  // Guarded by this.
  private @Nullable StandardInput input;
  private long sent;

  /** When the write of its output that is under way began, or 0. */
  private volatile long writingSince;

  /** Creates a job, with its block if it has one. */
  public CommandJob(
      PlaceholderValues binding,
      long position,
      @Nullable StandardInput input,
      @Nullable String requiredHost) {
    this(binding, position, input, requiredHost, input != null);
  }

  private CommandJob(
      PlaceholderValues binding,
      long position,
      @Nullable StandardInput input,
      @Nullable String requiredHost,
      boolean piped) {
    this.binding = binding;
    this.position = position;
    this.input = input;
    this.requiredHost = requiredHost;
    this.piped = piped;
  }

  /** Returns a job that has these arguments, and reads this as well. */
  public CommandJob alsoReading(StandardInput stream) {
    return new CommandJob(binding, position, stream, requiredHost, false);
  }

  @Override
  public CommandJob job() {
    return this;
  }

  /** Returns its number, which {@code {#}} stands for. */
  public long number() {
    return binding.sequence();
  }

  /** Tells whether it gets a block as standard input, rather than arguments. */
  public boolean isPiped() {
    return piped;
  }

  /** Returns its block, until that is released. */
  public synchronized @Nullable StandardInput input() {
    return input;
  }

  /** Returns the size of its block, or 0. */
  public synchronized long sent() {
    return input == null ? sent : input.size();
  }

  /** Gives back the memory of its block. */
  public synchronized void releaseInput() {
    if (input != null) {
      input.release();
      sent = input.size();
      input = null;
    }
  }

  /** Notes that a write of its output begins, or has ended. */
  public void setWriting(boolean writing) {
    writingSince = writing ? System.nanoTime() | 1 : 0;
  }

  /** Tells whether it has been waiting for a second to get rid of some output. */
  public boolean isPaused() {
    long since = writingSince;
    return since != 0 && System.nanoTime() - since > 1_000_000_000;
  }

  /** Returns its inputs, as text that is safe to show. */
  public String label() {
    String inputs =
        binding.values().isEmpty()
            ? "job " + binding.sequence()
            : String.join(" ", binding.values());
    inputs += requiredHost == null || inputs.equals(requiredHost) ? "" : " on " + requiredHost;
    return piped ? "block " + binding.sequence() : Printable.text(Printable.excerpt(inputs));
  }
}
