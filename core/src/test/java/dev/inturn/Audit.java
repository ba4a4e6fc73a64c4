package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Hands out threads and limiters, and fails a test that leaks one or an uncaught exception. */
public final class Audit implements AfterEachCallback {
  static final boolean HAS_VIRTUAL_THREADS = Runtime.version().feature() >= 21;

  /** A call made on a thread of its own. */
  record Caller<R>(Thread thread, FutureTask<R> task) {
    R result() throws Exception {
      return task.get();
    }

    Throwable failure() throws InterruptedException {
      try {
        throw new AssertionError("the call returned " + task.get());
      } catch (ExecutionException e) {
        return e.getCause();
      }
    }

    void awaitBlocked() {
      until(() -> thread.getState() == Thread.State.WAITING);
    }
  }

  final AtomicLong jobsStarted = new AtomicLong();
  private final Queue<Thread> threads = new ConcurrentLinkedQueue<>();
  private final Queue<Limiter> limiters = new ConcurrentLinkedQueue<>();
  private final Queue<Throwable> findings = new ConcurrentLinkedQueue<>();

  Audit() {}

  Jobs watch(Jobs jobs) {
    return watch(jobs, HAS_VIRTUAL_THREADS);
  }

  Jobs watch(Jobs jobs, boolean virtual) {
    return jobs.threadFactory(threads(virtual));
  }

  ThreadFactory threads(boolean virtual) {
    ThreadFactory factory = virtual ? virtualThreads() : Thread::new;
    return body -> {
      Thread thread = factory.newThread(body);
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler((dying, e) -> report(e));
      threads.add(thread);
      return thread;
    };
  }

  /** Makes {@link #check} fail. For a thread whose own exception would be lost. */
  void report(Throwable finding) {
    findings.add(finding);
  }

  /** The threads handed out that are alive. The JDK's own listing leaves out virtual ones. */
  Stream<Thread> liveThreads() {
    return threads.stream().filter(Thread::isAlive);
  }

  private static ThreadFactory virtualThreads() {
    try {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      return (ThreadFactory)
          Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("no virtual threads", e);
    }
  }

  Limiter limiter(int permits) {
    Limiter limiter = Limiter.of(permits);
    limiters.add(limiter);
    return limiter;
  }

  int threadsMade() {
    return threads.size();
  }

  boolean noThreadAlive() {
    return liveThreads().findAny().isEmpty();
  }

  static <R> Caller<R> call(Callable<R> body) {
    FutureTask<R> task = new FutureTask<>(body);
    Thread thread = new Thread(task, "caller");
    thread.setDaemon(true);
    thread.start();
    return new Caller<>(thread, task);
  }

  /** Waits for a state that no latch can signal, such as a thread being blocked or gone. */
  public static void until(BooleanSupplier condition) {
    long giveUpAt = System.nanoTime() + Duration.ofSeconds(30).toNanos();
    boolean interrupted = false;
    while (!condition.getAsBoolean()) {
      assertThat(System.nanoTime() - giveUpAt).as("the awaited state never came").isNegative();
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(20_000);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** A reader or a subscriber's thread may outlive its run by a moment, so threads get time. */
  void check() {
    for (Limiter limiter : limiters) {
      assertThat(limiter.availablePermits()).as("free permits").isEqualTo(limiter.permits());
    }
    until(this::noThreadAlive);
    if (!findings.isEmpty()) {
      throw new AssertionError(findings.size() + " finding(s); the first is", findings.peek());
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (context.getExecutionException().isEmpty()) {
      check();
    }
  }
}
