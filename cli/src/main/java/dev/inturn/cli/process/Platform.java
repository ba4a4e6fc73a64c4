package dev.inturn.cli.process;

import dev.inturn.cli.text.CommandError;
import java.io.OutputStream;
import java.util.List;

/** What a run needs from the operating system. A process uses one implementation only. */
public interface Platform extends Spawner {
  /** The height of a terminal that does not tell. */
  int USUAL_ROWS = 24;

  /**
   * Returns the native platform where there is one, unless {@code INTURN_SPAWN} says otherwise.
   *
   * @param endingSignals the signals that jobs are ended with, which they must not inherit as
   *     ignored
   */
  static Platform choose(Environment environment, List<String> endingSignals) {
    String choice = environment.get("INTURN_SPAWN", "");
    if (choice.equals("portable") || (choice.isEmpty() && !NativePlatform.isSupported())) {
      return new PortablePlatform(environment);
    }
    if (!choice.isEmpty() && !choice.equals("native")) {
      throw new CommandError("INTURN_SPAWN takes native or portable, not '" + choice + "'");
    }
    if (!NativePlatform.isSupported()) {
      throw new CommandError("INTURN_SPAWN=native needs Linux on x86-64 or AArch64");
    }
    return new NativePlatform(environment, endingSignals);
  }

  /** Starts to link the native calls, the slowest part of a start, beside the rest of it. */
  static void prepare() {
    if (NativePlatform.isSupported()) {
      DaemonThreads.start(() -> Libc.CLOSE.call(-1));
    }
  }

  /** Returns standard output (1) or error (2), unbuffered. Writes may throw {@link BrokenPipe}. */
  OutputStream output(int descriptor);

  /** Waits until the reader of standard output has gone; returns false if that cannot be known. */
  boolean awaitBrokenPipe();

  /** Lets standard input, if it is a pipe, hold more than usual. */
  void widenInput();

  /** Returns how many more descriptors can be opened, after trying to make room for these. */
  long spareDescriptors(long wanted);

  /** Returns how many of inturn's threads a job without standard input needs. */
  int threadsPerJob();

  /** Returns the height of the terminal on standard error, or a guess. */
  int terminalRows();

  /** Ends this process, also while threads wait for input. */
  void exit(int status);

  /** Sends this process a signal, and returns once the signal has had its effect. */
  void raise(String signal);
}
