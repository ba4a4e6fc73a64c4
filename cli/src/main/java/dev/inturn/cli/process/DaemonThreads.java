package dev.inturn.cli.process;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** The command's threads. They block in native calls, which would hold a virtual one's carrier. */
public final class DaemonThreads {
  private static final int STACK_BYTES = 512 << 10;
  private static final int START_TRIES = 500;
  private static final long START_PAUSE_NANOS = 20_000_000;

  private static volatile Runnable onShortage = () -> {};

  private DaemonThreads() {}

  /** Sets what makes room when the system refuses a thread, as under {@code ulimit -u}. */
  public static void onShortage(Runnable makeRoom) {
    onShortage = makeRoom;
  }

  /** Returns a thread whose start waits up to ten seconds for the system to have room for it. */
  public static Thread create(Runnable body) {
    Thread thread =
        new Thread(null, body, "inturn", STACK_BYTES) {
          @Override
          public void start() {
            for (int tries = 1; ; tries++) {
              try {
                super.start();
                return;
              } catch (OutOfMemoryError refused) {
                if (tries == START_TRIES) {
                  throw refused;
                }
                onShortage.run();
                LockSupport.parkNanos(START_PAUSE_NANOS);
              }
            }
          }
        };
    thread.setDaemon(true);
    return thread;
  }

  /** Starts a thread. */
  public static Thread start(Runnable body) {
    Thread thread = create(body);
    thread.start();
    return thread;
  }

  /** Calls a task on a thread of its own, after each pause, for as long as the process lasts. */
  public static void repeat(Duration pause, Runnable task) {
    start(
        () -> {
          while (true) {
            LockSupport.parkNanos(pause.toNanos());
            task.run();
          }
        });
  }
}
