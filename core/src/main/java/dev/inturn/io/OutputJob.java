package dev.inturn.io;

import java.io.PrintStream;

/**
 * A job that prints.
 *
 * @param <X> its checked exception
 */
@FunctionalInterface
public interface OutputJob<X extends Exception> {
  /**
   * Does the work. Any thread may use the streams until this returns; they need neither flushing
   * nor closing. A later write throws {@code IllegalStateException} and fails the group.
   *
   * <p>Once the job is cancelled, what it prints is dropped and {@code checkError} is true. If it
   * goes on for 64 KB more, printing throws {@code CancellationException}. A write that is paused
   * and then interrupted for another reason throws {@code UncheckedIOException}.
   */
  void run(PrintStream stdout, PrintStream stderr) throws X, InterruptedException;
}
