package dev.inturn.engine;

import java.lang.invoke.VarHandle;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The inputs that were taken and not yet delivered. It has no lock and knows no thread.
 *
 * <p>Entries are the nodes of two linked queues, so memory follows use and nothing is resized:
 *
 * <ul>
 *   <li>the <em>ready</em> queue, which one producer appends to and any number of workers claim
 *       from, one entry per compare-and-set;
 *   <li>the <em>turn</em> queue, which one consumer polls. An entry joins it when added (input
 *       order) or when finished (completion order), and leaves it only when finished.
 * </ul>
 *
 * <p>Each queue hangs on the entry that last left it. That entry's link is cut when the next one
 * leaves, so that an old entry never keeps its successors alive.
 */
final class Window<T extends @Nullable Object> {
  /** The order of delivery. */
  enum Order {
    INPUT,
    COMPLETION,
    /** Nothing is delivered: a finished entry is released by its worker. */
    NONE
  }

  private static final VarHandle ADDED = Fields.handle(Window.class, "added", long.class);
  private static final VarHandle RELEASED = Fields.handle(Window.class, "released", long.class);
  private static final VarHandle READY_TAIL = Fields.handle(Window.class, "readyTail", Entry.class);
  private static final VarHandle TURN_TAIL = Fields.handle(Window.class, "turnTail", Entry.class);
  private static final VarHandle CLAIMED = Fields.handle(Window.class, "claimed", Entry.class);
  private static final VarHandle AWAITED = Fields.handle(Window.class, "awaitedAfter", Entry.class);
  private static final VarHandle NEXT_READY = Fields.handle(Entry.class, "nextReady", Entry.class);
  private static final VarHandle NEXT_IN_TURN =
      Fields.handle(Entry.class, "nextInTurn", Entry.class);

  final Order order;

  // Written by the producer; turnTail by the workers instead, in completion order.
  private volatile long added;
  private volatile Entry<T> readyTail;
  private Entry<T> turnTail;

  // Written by the workers.
  private volatile Entry<T> claimed;

  // Written by the consumer.
  private Entry<T> polled;
  private volatile long released;

  /** Set by a consumer about to sleep, and cleared by the one caller who is to wake it. */
  private volatile @Nullable Entry<T> awaitedAfter;

  Window(Order order) {
    this.order = order;
    Entry<T> anchor = new Entry<>(-1, null, null);
    readyTail = anchor;
    turnTail = anchor;
    claimed = anchor;
    polled = anchor;
  }

  /** The number of entries so far, which is the index of the next. */
  long added() {
    return added;
  }

  long released() {
    return released;
  }

  /**
   * Takes in the entry with the next index. The stores only release: whoever starts the entry gets
   * it through {@link #offer} or a lock, either of which comes after them.
   */
  void add(Entry<T> entry) {
    if (order == Order.INPUT) {
      NEXT_IN_TURN.setRelease(turnTail, entry);
      turnTail = entry;
    }
    ADDED.setRelease(this, entry.index + 1);
  }

  /**
   * Lets workers claim an added entry. The link is a volatile store, so that the producer's look at
   * the workers cannot overtake it while the last of them goes to rest.
   */
  void offer(Entry<T> entry) {
    Entry<T> previous = readyTail;
    READY_TAIL.setRelease(this, entry);
    previous.nextReady = entry;
  }

  /** Returns the entry that {@link #claim} would take, if any. */
  @Nullable Entry<T> peekReady() {
    while (true) {
      Entry<T> last = claimed;
      Entry<T> next = last.nextReady;
      if (next != last) {
        return next;
      }
    }
  }

  /** Takes the oldest ready entry, unless its index is above {@code lastWanted}. */
  @Nullable Entry<T> claim(long lastWanted) {
    while (true) {
      Entry<T> last = claimed;
      Entry<T> next = last.nextReady;
      if (next == last) {
        continue;
      }
      if (next == null || next.index > lastWanted) {
        return null;
      }
      if (CLAIMED.compareAndSet(this, last, next)) {
        // A link to itself, unlike null, tells a worker that is behind to look again.
        NEXT_READY.setRelease(last, last);
        return next;
      }
    }
  }

  /** An upper estimate of the entries ready and unclaimed, which is 0 when there are none. */
  long backlog() {
    return Math.max(0, readyTail.index - claimed.index);
  }

  /** Hands a claimed entry, with its value, to the consumer. */
  @SuppressWarnings("unchecked") // The handle is of turnTail.
  void finish(Entry<T> entry) {
    entry.finished = true;
    if (order == Order.COMPLETION) {
      ((Entry<T>) TURN_TAIL.getAndSet(this, entry)).nextInTurn = entry;
    }
  }

  boolean hasTurn() {
    return hasTurnAfter(polled);
  }

  private boolean hasTurnAfter(Entry<T> last) {
    Entry<T> next = last.nextInTurn;
    return next != null && next.finished;
  }

  /** Takes the entry whose turn it is, if it has finished. It counts until {@link #release}. */
  @Nullable Entry<T> poll() {
    Entry<T> last = polled;
    Entry<T> next = last.nextInTurn;
    if (next == null || !next.finished) {
      return null;
    }
    NEXT_IN_TURN.setRelease(last, (Entry<?>) null);
    polled = next;
    return next;
  }

  /** Makes room for one more entry. */
  void release(Entry<T> entry) {
    entry.clear();
    RELEASED.getAndAdd(this, 1L);
  }

  /**
   * Announces that the consumer is about to sleep. If this returns true it may: once the next turn
   * is ready, {@link #takeSleeper} says so to someone who finished an entry.
   */
  boolean prepareToSleep() {
    awaitedAfter = polled;
    return !hasTurn();
  }

  void stopSleeping() {
    awaitedAfter = null;
  }

  /** Whether the consumer sleeps although its turn has come. True once per sleep. */
  boolean takeSleeper() {
    Entry<T> last = awaitedAfter;
    return last != null && hasTurnAfter(last) && AWAITED.compareAndSet(this, last, (Entry<?>) null);
  }

  /** Removes what was not polled, and passes on what had finished. No worker may be left. */
  void drain(Consumer<Entry<T>> leftover) {
    for (Entry<T> next = polled.nextInTurn; next != null; next = next.nextInTurn) {
      polled = next;
      if (next.finished) {
        leftover.accept(next);
      }
      next.clear();
    }
  }
}
