package dev.inturn.engine;

import java.lang.reflect.Method;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes the threads of one run. They inherit no thread-locals, because the thread that happens to
 * start one may be working for someone else, and they get the class loader of the run's creator.
 */
final class Threads {
  /** Found by reflection, so that one jar serves Java 17 too. Loaded only where it is used. */
  private static final class Virtual {
    static final @Nullable ThreadFactory FACTORY = find();

    private static @Nullable ThreadFactory find() {
      if (Runtime.version().feature() < 21) {
        return null;
      }
      try {
        Class<?> type = Class.forName("java.lang.Thread$Builder");
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        type.getMethod("name", String.class).invoke(builder, "inturn");
        type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, false);
        Method factory = type.getMethod("factory");
        return (ThreadFactory) factory.invoke(builder);
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("this Java has no virtual threads", e);
      }
    }
  }

  private final Settings settings;
  private final @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();

  Threads(Settings settings) {
    this.settings = settings;
  }

  /** Returns an unstarted thread for jobs or handlers. */
  Thread create(Runnable body) {
    return create(body, !settings.platformThreads);
  }

  private Thread create(Runnable body, boolean preferVirtual) {
    ThreadFactory chosen = settings.threadFactory;
    if (chosen != null) {
      Thread thread = chosen.newThread(body);
      if (thread == null) {
        throw new RejectedExecutionException("threadFactory returned no thread: " + chosen);
      }
      return thread;
    }
    ThreadFactory virtual = preferVirtual ? Virtual.FACTORY : null;
    Thread thread = virtual != null ? virtual.newThread(body) : platform("inturn", body);
    thread.setContextClassLoader(loader);
    return thread;
  }

  /**
   * Returns an unstarted daemon thread for reading a source. It is of the caller's kind: a read
   * that blocks in native code would hold a carrier that the jobs need, and only a caller that is
   * itself virtual may be one of too many to afford a platform thread each.
   */
  Thread createReader(Runnable body) {
    Thread thread = create(body, isVirtual(Thread.currentThread()));
    thread.setDaemon(true);
    return thread;
  }

  static Thread platform(String name, Runnable body) {
    Thread thread = new Thread(null, body, name, 0, false);
    thread.setDaemon(true);
    return thread;
  }

  /** Virtual threads, and no others, are of a subclass of {@code Thread} in {@code java.lang}. */
  static boolean isVirtual(Thread thread) {
    Class<?> type = thread.getClass();
    return type != Thread.class && type.getPackageName().equals("java.lang");
  }

  /**
   * Waits for the thread to end, for ever if {@code millis} is 0. An interrupt is kept for later.
   */
  static void join(Thread thread, long millis) {
    boolean interrupted = Thread.interrupted();
    while (true) {
      try {
        thread.join(millis);
        break;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
