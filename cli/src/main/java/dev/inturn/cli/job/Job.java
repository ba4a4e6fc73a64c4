package dev.inturn.cli.job;

import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Printable;
import org.jspecify.annotations.Nullable;

/** One command to run. Its fields pass from the reader to its worker, and then to the printer. */
public final class Job {
  /** The inputs and the job's number. */
  public final PlaceholderValues binding;

  private final boolean piped;
  private @Nullable StandardInput input;
  private long sent;

  /** Its place among the jobs of this run, from 1. */
  public long position;

  /** The name of the host that runs it, or that must. */
  public volatile String host = SshLogin.LOCAL;

  /** From 1, once it has started. */
  public volatile int slot;

  /** By {@link System#nanoTime}. */
  public volatile long startedAt;

  /** By {@link System#nanoTime}. */
  public volatile long endedAt;

  /** When the write of its output that is under way began, or 0. */
  public volatile long writingSince;

  /** How many of its attempts have failed. */
  public int attempts;

  /** How many bytes it printed on standard output. */
  public long received;

  /** Null until it has ended. */
  public volatile @Nullable JobEnd ending;

  /** Creates a job that has not started, with its block if it has one. */
  public Job(PlaceholderValues binding, @Nullable StandardInput input) {
    this.binding = binding;
    this.input = input;
    this.piped = input != null;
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
    return piped ? "block " + binding.sequence() : Printable.text(Printable.excerpt(inputs));
  }
}
