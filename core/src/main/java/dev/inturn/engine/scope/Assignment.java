package dev.inturn.engine.scope;

import static java.util.Objects.requireNonNull;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Says that a thread works for a run. A run's own thread has one assignment for life. Any other
 * thread has one while it is in a callback of the run, on top of those that it had.
 *
 * <p>A thread that a job starts is the job's <em>helper</em>, and inherits a reference to its
 * scope. That is a class of the JDK, so a pool's thread that outlives the job keeps nothing alive.
 */
public final class Assignment implements AutoCloseable {
  /** In place of an index: the thread works on whichever job its gate is armed for. */
  public static final long ARMED_JOB = Long.MIN_VALUE;

  /** An assignment, a helper's {@code WeakReference<Scope>}, or null. */
  private static final ThreadLocal<@Nullable Object> TOP =
      new InheritableThreadLocal<>() {
        @Override
        protected @Nullable Object childValue(@Nullable Object top) {
          return top instanceof Assignment assignment
              ? new WeakReference<>(assignment.scope())
              : top;
        }
      };

  final Nesting run;
  final @Nullable Object below;
  final @Nullable InterruptGate gate;

  /** The index of the thread's work, or {@link #ARMED_JOB}. */
  private final long index;

  /** Made when it is first asked for, which a plain job seldom does. */
  private volatile @Nullable Scope scope;

  /** How many waits the thread is in that are sure to end. */
  private volatile int certainWaits;

  private Assignment(
      Nesting run, @Nullable Object below, @Nullable InterruptGate gate, long index) {
    this.run = run;
    this.below = below;
    this.gate = gate;
    this.index = index;
    TOP.set(this);
  }

  /** Makes the current thread one of the run's own. {@code index} tells what it is doing. */
  public static Assignment ofThread(Nesting run, InterruptGate gate, long index) {
    return new Assignment(run, null, gate, index);
  }

  /** Lets the current thread work for the run until the assignment is closed. */
  public static Assignment ofCallback(Nesting run) {
    Object top = top();
    return new Assignment(
        run, top, top instanceof Assignment assignment ? assignment.gate : null, Scope.NO_JOB);
  }

  static @Nullable Object top() {
    return TOP.get();
  }

  /** Returns the scope that a value of {@link #top} or {@link #below} stands for. */
  static @Nullable Scope scopeOf(@Nullable Object top) {
    return top == null
        ? null
        : top instanceof Assignment assignment
            ? assignment.scope()
            : (Scope) ((WeakReference<?>) top).get();
  }

  long index() {
    Scope current = scope;
    return current != null && !current.hasEnded() ? current.index : indexOfWork();
  }

  private long indexOfWork() {
    if (index != ARMED_JOB) {
      return index;
    }
    long armed = requireNonNull(gate).armed();
    return armed == InterruptGate.DISARMED ? Scope.NO_JOB : armed;
  }

  /** For the assignment's thread, as are the next two. */
  public Scope scope() {
    Scope current = scope;
    if (current == null || current.hasEnded()) {
      current = new Scope(run, indexOfWork());
      scope = current;
    }
    return current;
  }

  /** Ends the present scope, and goes on in this one. */
  public void enter(@Nullable Scope next) {
    Scope current = scope;
    if (current != next) {
      scope = next;
      if (current != null) {
        current.close();
      }
    }
  }

  /** Leaves the present scope, which goes on without this thread. */
  public void detach() {
    scope = null;
  }

  /** Makes the threads that are blocked for the present scope look again. */
  public void wake() {
    Scope current = scope;
    if (current != null) {
      current.wake();
    }
  }

  /** Marks the start or the end of a wait of the engine's own, which is sure to end. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
  public static void countCertainWait(int change) {
    if (top() instanceof Assignment assignment) {
      assignment.certainWaits += change;
    }
  }

  public boolean isInCertainWait() {
    return certainWaits > 0;
  }

  @Override
  public void close() {
    TOP.set(below);
    enter(null);
  }
}
