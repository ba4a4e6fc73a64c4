package dev.inturn;

import dev.inturn.engine.base.Throwables;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** The threads on which a job can do a part of its work, and wait for it. */
enum Threading {
  OWN,
  NESTED_RUN,
  /** A thread that the job starts by itself. */
  HELPER;

  void run(Audit audit, Action<Exception> part) throws Exception {
    switch (this) {
      case OWN -> part.run();
      case NESTED_RUN -> audit.watch(Jobs.atMost(1)).forEach(List.of(0), i -> part.run());
      case HELPER -> onHelpers(List.of(part));
    }
  }

  /** Runs each part on a thread of its own. An interrupt is passed on, and all are waited for. */
  static void onHelpers(List<Action<Exception>> parts) throws InterruptedException {
    Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    List<Thread> helpers = parts.stream().map(part -> helper(part, failures)).toList();
    boolean interrupted = false;
    for (Thread helper : helpers) {
      while (helper.isAlive()) {
        try {
          helper.join();
        } catch (InterruptedException e) {
          interrupted = true;
          helpers.forEach(Thread::interrupt);
        }
      }
    }
    if (interrupted || Thread.interrupted()) {
      throw new InterruptedException();
    } else if (!failures.isEmpty()) {
      throw Throwables.<RuntimeException>rethrow(failures.remove());
    }
  }

  private static Thread helper(Action<Exception> part, Queue<Throwable> failures) {
    Thread helper =
        new Thread(
            () -> {
              try {
                part.run();
              } catch (Throwable t) {
                failures.add(t);
              }
            });
    helper.setDaemon(true);
    helper.start();
    return helper;
  }
}
