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

  /**
   * Keeps each role's fields on a cache line of their own, which makes an empty job a sixth to a
   * half cheaper.
   */
  @SuppressWarnings("unused")
  private abstract static class Padded {
    private int header;
    private long pad1;
    private long pad2;
    private long pad3;
    private long pad4;
    private long pad5;
    private long pad6;
  }

  /** Written by the producer; turnTail by the workers instead, in completion order. */
  private static final class Tail<T extends @Nullable Object> extends Padded {
    volatile long added;
    volatile Entry<T> readyTail;
    Entry<T> turnTail;

    Tail(Entry<T> anchor) {
      readyTail = anchor;
      turnTail = anchor;
    }
  }

  /** Written by the workers. */
  private static final class Front<T extends @Nullable Object> extends Padded {
    volatile Entry<T> claimed;

    Front(Entry<T> anchor) {
      claimed = anchor;
    }
  }

  /** Written by the consumer. */
  private static final class Head<T extends @Nullable Object> extends Padded {
    Entry<T> polled;
    volatile long released;

    Head(Entry<T> anchor) {
      polled = anchor;
    }
  }

  /** Set by a consumer about to sleep, and cleared by the one caller who is to wake it. */
  private static final class Sleeper<T extends @Nullable Object> extends Padded {
    volatile @Nullable Entry<T> awaitedAfter;
  }

  private static final VarHandle ADDED = Fields.handle(Tail.class, "added", long.class);
  private static final VarHandle RELEASED = Fields.handle(Head.class, "released", long.class);
  private static final VarHandle READY_TAIL = Fields.handle(Tail.class, "readyTail", Entry.class);
  private static final VarHandle TURN_TAIL = Fields.handle(Tail.class, "turnTail", Entry.class);
  private static final VarHandle CLAIMED = Fields.handle(Front.class, "claimed", Entry.class);
  private static final VarHandle AWAITED =
      Fields.handle(Sleeper.class, "awaitedAfter", Entry.class);
  private static final VarHandle NEXT_READY = Fields.handle(Entry.class, "nextReady", Entry.class);
  private static final VarHandle NEXT_IN_TURN =
      Fields.handle(Entry.class, "nextInTurn", Entry.class);

  final Order order;
  private final Tail<T> tail;
  private final Front<T> front;
  private final Head<T> head;
  private final Sleeper<T> sleeper;

  Window(Order order) {
    this.order = order;
    Entry<T> anchor = new Entry<>(-1, null, null);
    tail = new Tail<>(anchor);
    front = new Front<>(anchor);
    head = new Head<>(anchor);
    sleeper = new Sleeper<>();
  }

  /** The number of entries so far, which is the index of the next. */
  long added() {
    return tail.added;
  }

  long released() {
    return head.released;
  }

  /**
   * Takes in the entry with the next index. The stores only release: whoever starts the entry gets
   * it through {@link #offer} or a lock, either of which comes after them.
   */
  void add(Entry<T> entry) {
    if (order == Order.INPUT) {
      NEXT_IN_TURN.setRelease(tail.turnTail, entry);
      tail.turnTail = entry;
    }
    ADDED.setRelease(tail, entry.index + 1);
  }

  /**
   * Lets workers claim an added entry. The link is a volatile store, so that the producer's look at
   * the workers cannot overtake it while the last of them goes to rest.
   */
  void offer(Entry<T> entry) {
    Entry<T> previous = tail.readyTail;
    READY_TAIL.setRelease(tail, entry);
    previous.nextReady = entry;
  }

  /** Returns the entry that {@link #claim} would take, if any. */
  @Nullable Entry<T> peekReady() {
    while (true) {
      Entry<T> last = front.claimed;
      Entry<T> next = last.nextReady;
      if (next != last) {
        return next;
      }
    }
  }

  /** Takes the oldest ready entry, unless its index is above {@code lastWanted}. */
  @Nullable Entry<T> claim(long lastWanted) {
    while (true) {
      Entry<T> last = front.claimed;
      Entry<T> next = last.nextReady;
      if (next == last) {
        continue;
      }
      if (next == null || next.index > lastWanted) {
        return null;
      }
      if (CLAIMED.compareAndSet(front, last, next)) {
        // A link to itself, unlike null, tells a worker that is behind to look again.
        NEXT_READY.setRelease(last, last);
        return next;
      }
    }
  }

  /** An upper estimate of the entries ready and unclaimed, which is 0 when there are none. */
  long backlog() {
    return Math.max(0, tail.readyTail.index - front.claimed.index);
  }

  /** Hands a claimed entry, with its value, to the consumer. */
  @SuppressWarnings("unchecked") // The handle is of turnTail.
  void finish(Entry<T> entry) {
    entry.finished = true;
    if (order == Order.COMPLETION) {
      ((Entry<T>) TURN_TAIL.getAndSet(tail, entry)).nextInTurn = entry;
    }
  }

  boolean hasTurn() {
    return hasTurnAfter(head.polled);
  }

  private boolean hasTurnAfter(Entry<T> last) {
    Entry<T> next = last.nextInTurn;
    return next != null && next.finished;
  }

  /** Takes the entry whose turn it is, if it has finished. It counts until {@link #release}. */
  @Nullable Entry<T> poll() {
    Entry<T> last = head.polled;
    Entry<T> next = last.nextInTurn;
    if (next == null || !next.finished) {
      return null;
    }
    NEXT_IN_TURN.setRelease(last, (Entry<?>) null);
    head.polled = next;
    return next;
  }

  /** Makes room for one more entry. */
  void release(Entry<T> entry) {
    entry.clear();
    RELEASED.getAndAdd(head, 1L);
  }

  /**
   * Announces that the consumer is about to sleep. If this returns true it may: once the next turn
   * is ready, {@link #takeSleeper} says so to someone who finished an entry.
   */
  boolean prepareToSleep() {
    sleeper.awaitedAfter = head.polled;
    return !hasTurn();
  }

  void stopSleeping() {
    sleeper.awaitedAfter = null;
  }

  /** Whether the consumer sleeps although its turn has come. True once per sleep. */
  boolean takeSleeper() {
    Entry<T> last = sleeper.awaitedAfter;
    return last != null
        && hasTurnAfter(last)
        && AWAITED.compareAndSet(sleeper, last, (Entry<?>) null);
  }

  /** Removes what was not polled, and passes on what had finished. No worker may be left. */
  void drain(Consumer<Entry<T>> leftover) {
    for (Entry<T> next = head.polled.nextInTurn; next != null; next = next.nextInTurn) {
      head.polled = next;
      if (next.finished) {
        leftover.accept(next);
      }
      next.clear();
    }
  }
}
