package dev.inturn.cli.process;

import java.io.IOException;
import java.io.OutputStream;

/** A started job: a process and its descendants. One thread awaits it; any thread may signal it. */
public interface Child {
  /** Copies the job's output until the job has closed it and exited. */
  Exit await(OutputStream out, OutputStream err) throws IOException;

  /**
   * Sends the job's processes a signal that asks them to end. From then on {@link #await} waits for
   * all of them.
   *
   * @param signal a name such as {@code TERM}
   * @return false if they had all ended already
   */
  boolean terminate(String signal);

  /** Ends the job's processes, and makes {@link #await} give up on any that are out of reach. */
  void kill();

  /** Tells whether the job has reached the machine that runs it. Its time counts from then on. */
  default boolean hasBegun() {
    return true;
  }

  /** Stops the job's processes, or lets them continue. */
  void pause(boolean paused);
}
