package dev.inturn.engine.queue;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Limits;
import dev.inturn.engine.config.Context;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * The inputs that were taken and not yet delivered, and their results. It has no lock and knows no
 * thread.
 *
 * <p>Three counts chase each other: one producer <em>adds</em>, any number of workers
 * <em>claim</em>, with one compare-and-set per job, and one consumer <em>releases</em>. Inputs and
 * results sit in arrays by index, so one cache line serves many jobs and a plain job allocates
 * nothing. The arrays come in chunks that are linked on demand, so memory follows use.
 *
 * <p>An <em>item</em> is what an input's cell holds: the input itself, or its {@link Entry}. A
 * result's cell is null until the job has finished, and then holds the result or the entry. In
 * completion order, finished jobs join a queue of entries instead.
 */
public final class Window<T extends @Nullable Object> {
  /** The order of delivery. */
  public enum Order {
    INPUT,
    COMPLETION,
    /** Nothing is delivered: a finished job is released by its worker. */
    NONE
  }

  private static final int FIRST_CHUNK = 8;
  private static final int LARGEST_CHUNK = 256;
  private static final Object NULL_RESULT = new Object();

  /** One worker's place in the window. */
  public static final class Claim {
    public long index;
    private @Nullable Chunk chunk;

    /**
     * The last count of inputs that it has read. Reading that for each job would miss the cache.
     */
    private long knownEnd;
  }

  /** A count and its chunk. Each fills a cache line, so that the three roles share none. */
  @SuppressWarnings("unused")
  private static final class Cursor {
    int fillsGapAfterHeader;
    long pad1;
    long pad2;
    long pad3;
    long pad4;
    long pad5;
    long pad6;
    volatile long count;
    volatile Chunk chunk;

    Cursor(Chunk chunk) {
      this.chunk = chunk;
    }
  }

  private static final AtomicLongFieldUpdater<Cursor> COUNT =
      AtomicLongFieldUpdater.newUpdater(Cursor.class, "count");
  private static final AtomicReferenceFieldUpdater<Cursor, Chunk> CHUNK =
      AtomicReferenceFieldUpdater.newUpdater(Cursor.class, Chunk.class, "chunk");

  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(Object[].class);

  public final Order order;
  private final Cursor added;
  private final Cursor claimed;
  private final Cursor released;

  /** Null unless the order is that of completion. */
  private final @Nullable FinishedJobs<T> finished;

  /** Set before the first input is added. */
  private long span = Limits.UNBOUNDED;

  public Window(Order order) {
    this(order, FIRST_CHUNK);
  }

  Window(Order order, int firstChunk) {
    this.order = order;
    Chunk first = new Chunk(0, firstChunk, order == Order.INPUT);
    added = new Cursor(first);
    claimed = new Cursor(first);
    released = new Cursor(first);
    finished = order == Order.COMPLETION ? new FinishedJobs<>() : null;
  }

  /** Lets the producer add more than the span, by keeping workers from claiming beyond it. */
  public void holdBackBeyond(long limit) {
    span = limit;
  }

  /** Whether the window holds back an input, or nearly does. */
  public boolean mayHoldBack() {
    return span != Limits.UNBOUNDED && added.count + 1 >= released.count + span;
  }

  /** Whether the next input could be claimed as soon as it is added. */
  public boolean wouldAdmitNext() {
    return added.count < released.count + span;
  }

  /** The number of inputs so far, which is the index of the next. */
  public long added() {
    return added.count;
  }

  public long claimed() {
    return claimed.count;
  }

  public long released() {
    return released.count;
  }

  // The producer.

  /** Adds the input of a plain job. */
  public void add(T input) {
    addItem(input);
  }

  public void addEntry(Entry<T> entry) {
    entry.index = added.count;
    entry.chunk = added.chunk;
    addItem(entry);
  }

  /**
   * The count is a volatile store, so that the producer's look at the workers cannot overtake it
   * while the last of them goes to rest. The chunk for the next index always exists.
   */
  private void addItem(@Nullable Object item) {
    long index = added.count;
    Chunk chunk = added.chunk;
    if (index + 1 == chunk.end) {
      Chunk next =
          new Chunk(
              chunk.end, Math.min(2 * chunk.items.length, LARGEST_CHUNK), order == Order.INPUT);
      chunk.nextInTurn = order == Order.INPUT ? next : null;
      chunk.nextToClaim = next;
      added.chunk = next;
    }
    chunk.items[chunk.cell(index)] = item;
    added.count = index + 1;
  }

  // The workers.

  public boolean hasUnclaimed(long last) {
    long next = claimed.count;
    return next <= last && next < claimableEnd();
  }

  public long claimable() {
    return Math.max(0, claimableEnd() - claimed.count);
  }

  private long claimableEnd() {
    return span == Limits.UNBOUNDED ? added.count : Math.min(added.count, released.count + span);
  }

  /** Aims the claim at the oldest unclaimed input, unless its index is above {@code last}. */
  public boolean peek(Claim claim, long last) {
    while (true) {
      Chunk chunk = claimed.chunk;
      long index = claimed.count;
      if (index >= claim.knownEnd) {
        claim.knownEnd = claimableEnd();
      }
      if (index >= claim.knownEnd || index > last) {
        return false;
      } else if (index < chunk.end) {
        claim.index = index;
        if (claim.chunk != chunk) {
          claim.chunk = chunk;
        }
        return true;
      }
      Chunk next = chunk.nextToClaim;
      if (next != null && CHUNK.compareAndSet(claimed, chunk, next)) {
        chunk.nextToClaim = null;
      }
    }
  }

  /** Claims what {@link #peek} has found, unless another worker was quicker. A full fence. */
  public boolean tryClaim(Claim claim) {
    return COUNT.compareAndSet(claimed, claim.index, claim.index + 1);
  }

  /** Whether what {@link #peek} has found is a job whose result a journal has kept. */
  public boolean isKept(Claim claim) {
    Chunk chunk = requireNonNull(claim.chunk);
    return chunk.items[chunk.cell(claim.index)] instanceof Entry<?> entry && entry.kept;
  }

  /** Returns the item that was claimed, once. */
  public @Nullable Object takeItem(Claim claim) {
    Chunk chunk = requireNonNull(claim.chunk);
    Object item = chunk.items[chunk.cell(claim.index)];
    if (order != Order.INPUT) {
      chunk.items[chunk.cell(claim.index)] = null;
    }
    return item;
  }

  /** Returns the entry of a claimed item, and makes one for a plain job. */
  @SuppressWarnings({"unchecked", "NullAway"}) // An item is a T or the entry of one.
  public Entry<T> entryOf(Claim claim, @Nullable Object item) {
    if (item instanceof Entry<?> entry) {
      return (Entry<T>) entry;
    }
    Entry<T> entry = new Entry<>((T) item, false, List.of(), Context.EMPTY);
    entry.index = claim.index;
    entry.chunk = claim.chunk;
    return entry;
  }

  /**
   * Hands the result of a plain job to the consumer. The store only releases: before the worker
   * looks for a sleeping consumer, it needs a fence, which its next claim gives it for nothing.
   */
  public void finish(Claim claim, T input, @Nullable Object result) {
    if (order == Order.INPUT) {
      Chunk chunk = requireNonNull(claim.chunk);
      CELL.setRelease(
          chunk.results, chunk.cell(claim.index), result == null ? NULL_RESULT : result);
    } else {
      Entry<T> entry = entryOf(claim, input);
      entry.set(result, null);
      finish(entry);
    }
  }

  /** Hands a finished entry to the consumer, with a volatile store. */
  public void finish(Entry<T> entry) {
    Chunk chunk = requireNonNull(entry.chunk);
    entry.chunk = null;
    if (order == Order.INPUT) {
      CELL.setVolatile(chunk.results, chunk.cell(entry.index), entry);
    } else {
      requireNonNull(finished).add(entry);
    }
  }

  /** As {@link #finish(Entry)}, for a success of which the consumer needs only the result. */
  public void finishWithResult(Entry<T> entry) {
    if (order == Order.INPUT) {
      Chunk chunk = requireNonNull(entry.chunk);
      Object result = entry.value();
      CELL.setVolatile(
          chunk.results, chunk.cell(entry.index), result == null ? NULL_RESULT : result);
    } else {
      finish(entry);
    }
  }

  /** Whether this is the index that the consumer waits for, in input order. */
  public boolean isHead(long index) {
    return order == Order.INPUT && index == released.count;
  }

  // The consumer.

  /** Whether the job whose turn it is has finished. It counts as taken until {@link #release}. */
  public boolean hasTurn() {
    return turnResult() != null;
  }

  private @Nullable Object turnResult() {
    if (order != Order.INPUT) {
      return finished == null ? null : finished.first();
    }
    Chunk chunk = released.chunk;
    return (Object) CELL.getVolatile(chunk.results, chunk.cell(released.count));
  }

  /** Returns the entry of the finished job whose turn it is, or null if it is a plain success. */
  @SuppressWarnings("unchecked") // No result of the user's is an entry.
  public @Nullable Entry<T> turnEntry() {
    return turnResult() instanceof Entry<?> entry ? (Entry<T>) entry : null;
  }

  public long turnIndex() {
    return order == Order.INPUT ? released.count : requireNonNull(turnEntry()).index;
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // The item of a plain job is its input.
  public T turnInput() {
    Entry<T> entry = turnEntry();
    Chunk chunk = released.chunk;
    Object item = entry != null ? entry : chunk.items[chunk.cell(released.count)];
    return (T) (item instanceof Entry<?> own ? own.input() : item);
  }

  public @Nullable Object turnValue() {
    Object result = turnResult();
    return result instanceof Entry<?> entry ? entry.value() : result == NULL_RESULT ? null : result;
  }

  /** Ends a turn, which makes room for one more input. Where there is no order, any thread may. */
  public void release() {
    if (order == Order.NONE) {
      COUNT.getAndAdd(released, 1L);
      return;
    }
    long index = released.count;
    if (order == Order.INPUT) {
      Chunk chunk = released.chunk;
      chunk.items[chunk.cell(index)] = null;
      chunk.results[chunk.cell(index)] = null;
      if (index + 1 == chunk.end) {
        released.chunk = requireNonNull(chunk.nextInTurn);
        chunk.nextInTurn = null;
      }
    } else {
      requireNonNull(finished).removeFirst();
    }
    released.count = index + 1;
  }

  // The end. No worker may be left.

  /** Moves on to the next finished job, past any that has not. Returns whether there is one. */
  public boolean skipToLeftover() {
    while (order == Order.INPUT && !hasTurn() && released.count < added.count) {
      release();
    }
    return hasTurn();
  }

  /** Lets go of the inputs and results that are left. */
  public void clear() {
    while (skipToLeftover()) {
      release();
    }
    for (Chunk chunk = claimed.chunk; chunk != null; chunk = chunk.nextToClaim) {
      Arrays.fill(chunk.items, null);
    }
  }
}
