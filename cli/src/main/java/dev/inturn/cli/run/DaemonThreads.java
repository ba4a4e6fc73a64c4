package dev.inturn.cli.run;

/** The command's threads. They block in native calls, which would hold a virtual one's carrier. */
final class DaemonThreads {
  private static final int STACK_BYTES = 512 << 10;

  private DaemonThreads() {}

  static Thread create(Runnable body) {
    Thread thread = new Thread(null, body, "inturn", STACK_BYTES);
    thread.setDaemon(true);
    return thread;
  }

  static void start(Runnable body) {
    create(body).start();
  }
}
