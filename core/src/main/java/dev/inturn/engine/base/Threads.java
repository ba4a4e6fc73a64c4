package dev.inturn.engine.base;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.security.PrivilegedAction;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes the threads of one run. They inherit no thread-locals, because the thread that happens to
 * start one may be working for someone else, and they get the class loader of the run's creator.
 */
public final class Threads {
  /**
   * Looked up, so that one jar serves Java 17 too. Loaded only where it is used. Through {@code
   * Method.invoke} the three calls would take a new JVM 20 ms, and this way they take 8.
   */
  private static final class Virtual {
    static final @Nullable ThreadFactory FACTORY = find();

    private static @Nullable ThreadFactory find() {
      if (Runtime.version().feature() < 21) {
        return null;
      }
      try {
        Class<?> type = Class.forName("java.lang.Thread$Builder$OfVirtual");
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        MethodHandle create = lookup.findStatic(Thread.class, "ofVirtual", methodType(type));
        MethodHandle inherit =
            lookup.findVirtual(
                type, "inheritInheritableThreadLocals", methodType(type, boolean.class));
        MethodHandle factory = lookup.findVirtual(type, "factory", methodType(ThreadFactory.class));
        Object builder = erased(inherit).invokeExact(erased(create).invokeExact(), false);
        return (ThreadFactory) (Object) erased(factory).invokeExact(builder);
      } catch (Throwable t) {
        throw new LinkageError("this Java has no virtual threads", t);
      }
    }

    private static MethodHandle erased(MethodHandle method) {
      return MethodHandles.explicitCastArguments(method, method.type().erase());
    }
  }

  private final @Nullable ThreadFactory factory;
  private final boolean platformWorkers;
  private final String name;
  private final @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();

  /** The factory is the user's, if there is one. */
  public Threads(@Nullable ThreadFactory factory, boolean platformWorkers, String name) {
    this.name = name;
    this.factory = factory;
    this.platformWorkers = platformWorkers;
  }

  /** Returns an unstarted thread for jobs or handlers. */
  public Thread create(Runnable body) {
    return create(body, !platformWorkers);
  }

  private Thread create(Runnable body, boolean preferVirtual) {
    if (factory != null) {
      Thread thread = factory.newThread(body);
      if (thread == null) {
        throw new RejectedExecutionException("threadFactory returned no thread: " + factory);
      }
      return thread;
    }
    ThreadFactory virtual = preferVirtual ? Virtual.FACTORY : null;
    Thread thread = virtual != null ? virtual.newThread(body) : platform(name, body);
    thread.setName(name);
    thread.setContextClassLoader(loader);
    return thread;
  }

  /**
   * Returns an unstarted daemon thread for reading a source. It is of the caller's kind: a read
   * that blocks in native code would hold a carrier that the jobs need, and only a caller that is
   * itself virtual may be one of too many to afford a platform thread each.
   */
  public Thread createReader(Runnable body) {
    Thread thread = create(body, isVirtual(Thread.currentThread()));
    thread.setDaemon(true);
    return thread;
  }

  /** Runs {@code body} on the current thread, which all runs share, with this run's loader. */
  public void runWithLoader(Runnable body) {
    Thread self = Thread.currentThread();
    ClassLoader before = self.getContextClassLoader();
    self.setContextClassLoader(loader);
    try {
      body.run();
    } finally {
      self.setContextClassLoader(before);
    }
  }

  /**
   * Returns an unstarted daemon thread that serves all runs. It must not keep the application that
   * happened to start it from being unloaded, so it has no context class loader. Before Java 24, a
   * thread also remembers the classes on its creator's stack, down to a privileged action.
   */
  @SuppressWarnings("removal")
  public static Thread shared(String name, Runnable body) {
    PrivilegedAction<Thread> create = () -> platform(name, body);
    Thread thread =
        Runtime.version().feature() < 24
            ? java.security.AccessController.doPrivileged(create)
            : create.run();
    thread.setContextClassLoader(null);
    return thread;
  }

  private static Thread platform(String name, Runnable body) {
    Thread thread = new Thread(null, body, name, 0, false);
    thread.setDaemon(true);
    return thread;
  }

  /** Virtual threads, and no others, are of a subclass of {@code Thread} in {@code java.lang}. */
  public static boolean isVirtual(Thread thread) {
    Class<?> type = thread.getClass();
    return type != Thread.class && type.getPackageName().equals("java.lang");
  }

  /** Waits through interrupts for the thread to end, for ever if {@code millis} is 0. */
  public static void join(Thread thread, long millis) {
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
