package dev.inturn.engine.queue;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.config.Context;
import dev.inturn.engine.journal.Bookmark;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A job that needs more than a call, or that has failed. In the window it stands for both the input
 * and the result. Its plain fields belong to whoever has it: the producer, then the thread that
 * runs or finishes its attempt, then the consumer.
 */
public final class Entry<T extends @Nullable Object> implements Comparable<Entry<T>> {
  /** Why a job that has run before is to run again: a back-off that is over, or a hedge. */
  public interface Resumption {
    /** Called last before the attempt starts. Returns false if it is no longer needed. */
    boolean tryBegin();
  }

  /** Whether the job returns a {@code CompletionStage} of its result. */
  public final boolean async;

  public Context context;
  public Collection<Object> keys;

  /** For a job with keys, how many an earlier job has, plus one until the workers come to it. */
  public @Nullable AtomicInteger awaited;

  /** The permits that it needs, unless they are simply one of each of the run's limiters. */
  public @Nullable PermitSet permits;

  /** Whether a journal has its result, so that it is never started. */
  public boolean kept;

  /** Whether its failure is only an echo of the run's stop. */
  public boolean leftOut;

  /** Its input's place in the journal. A batch has one for each input. */
  public @Nullable Bookmark bookmark;

  /** The limiter in whose line the scheduler has put it. */
  public @Nullable Permits line;

  /** How often it has come back from a line and could not start. */
  public int returnsInVain;

  public int attempts;
  public int hedges;
  public boolean hedgeWon;
  public long runningNanos;
  public long addedAt;
  public long finishedAt;
  public long weight;

  public @Nullable Resumption resumption;

  /** The failure of the attempt before this one. */
  public @Nullable Throwable earlierFailure;

  private @Nullable T input;
  private @Nullable Object value;
  private @Nullable Throwable failure;

  /** For a copy, the number of the attempt that it was made of. */
  private int copyOf;

  // Used by the window only.
  long index;
  @Nullable Chunk chunk;
  volatile @Nullable Entry<T> nextInTurn;

  public Entry(T input, boolean async, Collection<Object> keys, Context context) {
    this.input = input;
    this.async = async;
    this.keys = keys;
    this.context = context;
  }

  public static List<Object> keysOf(@Nullable Object key) {
    return key == null ? List.of() : List.of(key);
  }

  /** For a job with keys. Returns whether it waits for nothing more. */
  public boolean awaitOneLess() {
    return requireNonNull(awaited).decrementAndGet() == 0;
  }

  public long index() {
    return index;
  }

  /** Oldest first. The copy of an attempt may still be queued when the next attempt is. */
  @Override
  public int compareTo(Entry<T> other) {
    return index != other.index
        ? Long.compare(index, other.index)
        : Integer.compare(copyOf, other.copyOf);
  }

  /** The position of the job's input among all inputs, or of its first if it has several. */
  public long position() {
    return input instanceof Batch<?> batch ? batch.position : index;
  }

  @SuppressWarnings("NullAway") // Null only where T allows it, until clear().
  public T input() {
    return input;
  }

  public @Nullable Object value() {
    return value;
  }

  public @Nullable Throwable failure() {
    return failure;
  }

  public void set(@Nullable Object result, @Nullable Throwable thrown) {
    value = thrown == null ? result : null;
    failure = thrown;
  }

  /** Returns a new entry for this job, without its result. */
  public Entry<T> copy() {
    Entry<T> copy = new Entry<>(input(), async, List.of(), context);
    copy.index = index;
    copy.permits = permits;
    copy.attempts = attempts;
    copy.copyOf = attempts;
    copy.runningNanos = runningNanos;
    return copy;
  }

  /** Lets go of the user's objects, since the window keeps its last entry as an anchor. */
  void clear() {
    input = null;
    value = null;
    failure = null;
    context = Context.EMPTY;
    bookmark = null;
  }

  /** Returns the permits that it needs, given one of each of the run's limiters. */
  public PermitSet permitsOr(PermitSet ofRun) {
    return permits == null ? ofRun : permits;
  }
}
