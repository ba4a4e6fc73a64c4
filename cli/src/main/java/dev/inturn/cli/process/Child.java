package dev.inturn.cli.process;

import java.io.IOException;
import java.io.OutputStream;

/** A started job: a process and its descendants. One thread awaits it; any thread may signal it. */
public interface Child {
  /** Copies the job's output until the job has closed it and exited. */
  Exit await(OutputStream out, OutputStream err) throws IOException;

  /**
   * Asks the job's processes to end. From then on {@link #await} waits for all of them.
   *
   * @return false if they had all ended already
   */
  boolean terminate();

  /** Ends the job's processes, and makes {@link #await} give up on any that are out of reach. */
  void kill();

  /** Stops the job's processes, or lets them continue. */
  void pause(boolean paused);
}
