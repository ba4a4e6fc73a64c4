package dev.inturn.engine.base;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Memory that is set aside for ending runs on a full heap. The engine needs none for that, but the
 * JDK allocates in order to wake a virtual thread, and tries again for ever if it cannot.
 *
 * <p>The reserve is held only while the heap is small or more than half full. That is looked at
 * once after each garbage collection, by the next thread that finishes a job or a turn.
 */
public final class HeapReserve {
  /** How long runs get to end on a full heap. */
  public static final long GRACE_NANOS = 2_000_000_000;

  private static final boolean HAS_VIRTUAL_THREADS = Runtime.version().feature() >= 21;
  private static final long HEAP = Runtime.getRuntime().maxMemory();
  private static final long AMPLE = Math.max(HEAP / 2, 32 << 20);
  private static final long SCARCE = Math.max(HEAP / 16, 4 << 20);

  /** More than half of a G1 region, so that letting go of it frees a whole one. */
  private static final int PIECE = (int) Math.max(600 << 10, Math.min(HEAP / 2000, 17 << 20));

  private static WeakReference<@Nullable Object> untilCollection = new WeakReference<>(null);
  private static volatile byte @Nullable [][] reserve;
  private static volatile boolean scarce;
  private static volatile long releasedAt = System.nanoTime() - GRACE_NANOS;

  /** Thrown by a run that would use up the reserve while another run is ending. */
  private static volatile @Nullable OutOfMemoryError usedUp;

  private HeapReserve() {}

  /** Returns null, or the error with which the caller's run must end. */
  public static @Nullable OutOfMemoryError maintain() {
    return HAS_VIRTUAL_THREADS && untilCollection.refersTo(null) ? adjust() : null;
  }

  @SuppressWarnings("StaticAssignmentOfThrowable") // It could not be made when it is needed.
  private static @Nullable OutOfMemoryError adjust() {
    long free = freeHeap();
    scarce = free < SCARCE;
    if (scarce && System.nanoTime() - releasedAt < GRACE_NANOS) {
      return usedUp;
    }
    try {
      untilCollection = new WeakReference<>(new Object());
      if (free > AMPLE) {
        reserve = null;
      } else if (reserve == null && free > SCARCE + 2L * PIECE) {
        reserve = new byte[2][PIECE];
        usedUp = new OutOfMemoryError("Java heap space: another run has just run out of it");
        usedUp.setStackTrace(new StackTraceElement[0]);
      }
    } catch (OutOfMemoryError ignored) {
      // The reserve stays until a run has ended for it. Jobs that go on would only use it up.
    }
    return null;
  }

  /**
   * Whether the last collection left little. A virtual thread should then end rather than park:
   * parking allocates, and one that fails to keeps its carrier, whereas a failed start is thrown.
   */
  public static boolean isScarce() {
    return scarce;
  }

  private static long freeHeap() {
    return HEAP - Runtime.getRuntime().totalMemory() + Runtime.getRuntime().freeMemory();
  }

  /**
   * Whether this failure says that the heap is full. The JDK can then have lost a virtual thread:
   * one that goes to sleep allocates its own wake-up.
   */
  public static boolean isHeapFull(@Nullable Throwable failure) {
    return HAS_VIRTUAL_THREADS && failure instanceof OutOfMemoryError && freeHeap() < SCARCE;
  }

  /** Frees the reserve if memory is short, for a caller that cancels a run after running out. */
  public static void releaseIfScarce() {
    if (reserve != null && freeHeap() < SCARCE) {
      reserve = null;
    }
  }

  /** Frees the reserve, for a run that has met a full heap. */
  public static void release() {
    if (reserve != null) {
      releasedAt = System.nanoTime();
      reserve = null;
    }
  }

  /**
   * The JVM wraps the error if the heap is full while it links a lambda. This returns the error
   * itself.
   */
  public static Throwable unwrapped(Throwable thrown) {
    Throwable cause =
        thrown instanceof BootstrapMethodError || thrown instanceof InternalError
            ? thrown.getCause()
            : null;
    for (int depth = 0; cause != null && depth < 4; depth++, cause = cause.getCause()) {
      if (cause instanceof OutOfMemoryError) {
        return cause;
      }
    }
    return thrown;
  }
}
