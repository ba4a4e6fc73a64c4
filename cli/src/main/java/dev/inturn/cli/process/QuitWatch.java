package dev.inturn.cli.process;

import java.time.Duration;

/*
 * Notices SIGQUIT, which Ctrl-\ sends.
 *
 * The JVM keeps this signal for thread dumps and lets no Java code handle it, and Java code cannot
 * safely be a native handler either. So the handler is a harmless C function, installed with
 * SA_RESETHAND: once it has run, the action is the default again, which a thread looks for.
 */
final class QuitWatch {
  private static final Duration INTERVAL = Duration.ofMillis(50);
  private static final int SA_RESTART = 0x10000000;
  private static final int SA_RESETHAND = 0x80000000;
  private static final int FLAGS_OFFSET = 136;
  private static final long SIG_DFL = 0;
  private static final long SIG_IGN = 1;
  private static final int PR_SET_DUMPABLE = 4;
  private static final Libc SIGACTION = new Libc("sigaction");

  /** Guarded by the class. */
  private static boolean stopped;

  private QuitWatch() {}

  static void start(Runnable handler) {
    if (Boolean.getBoolean("inturn.ignoresQuit")) {
      setAction(SIG_IGN, 0);
      return;
    }
    arm();
    DaemonThreads.repeat(
        INTERVAL,
        () -> {
          if (hasCome()) {
            DaemonThreads.start(handler);
          }
        });
  }

  private static void arm() {
    setAction(new Libc("getpid").address(), SA_RESTART | SA_RESETHAND);
  }

  private static synchronized boolean hasCome() {
    NativeMemory action = ThreadBuffers.get().struct;
    if (stopped
        || SIGACTION.call(Signals.QUIT, 0, action.address) != 0
        || action.bytes.getLong(0) != SIG_DFL) {
      return false;
    }
    arm();
    return true;
  }

  /** Lets the next SIGQUIT end the process, without a core file. */
  static synchronized void stop() {
    stopped = true;
    new Libc("prctl").call(PR_SET_DUMPABLE, 0);
    setAction(SIG_DFL, 0);
  }

  private static void setAction(long handler, int flags) {
    NativeMemory action = ThreadBuffers.get().struct;
    action.bytes.put(0, new byte[action.size()]).putLong(0, handler).putInt(FLAGS_OFFSET, flags);
    SIGACTION.call(Signals.QUIT, action.address, 0);
  }
}
