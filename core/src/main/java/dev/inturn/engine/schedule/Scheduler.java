package dev.inturn.engine.schedule;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.PermitRequest;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.limit.WeightBudget;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a job starts, by one rule. A job is <em>ready</em> when it is wanted, its key is
 * free, its back-off is over, and its permits and the weight budget allow it. Whenever a slot is
 * free, the oldest ready job starts.
 *
 * <p>Whatever can make a job ready tells this class, and it calls the workers. A job that is not
 * ready holds no slot and no thread. While no job has had to wait, the oldest ready job is simply
 * the window's next. Workers then claim it <em>directly</em>, without a lock.
 */
public final class Scheduler<T extends @Nullable Object> {
  /** A batch that is still being filled. It comes after every job of the window. */
  public interface OpenBatch {
    /** Whether its first input has waited long enough. It takes no lock. */
    boolean isDue();

    /** Whether it is due and its keys are free. If so, {@code cut} adds it to the window. */
    boolean isReady(Predicate<Object> keyIsInUse, boolean cut);
  }

  private final Window<T> window;
  private final PermitSet limiters;
  private final boolean lendsSlots;
  private final boolean oneWorker;
  private final LongSupplier lastWanted;
  public final WeightBudget weight;
  public final Slots slots;
  public final WorkerPool pool;

  /**
   * The jobs that back off and need no slot, less the slots that rest or serve a second attempt.
   */
  public final AtomicLong jobsLessSlots = new AtomicLong();

  private volatile @Nullable OpenBatch openBatch;

  // Guarded by the lock.
  private final WaitingJobs<T> waiting = new WaitingJobs<>();

  private final PermitRequest request = new PermitRequest(false, this::permitCame);

  /** Made by the producer, with the first key. */
  private volatile @Nullable KeyLanes<T> lanes;

  /** Whether no job waits outside the window, and no weight budget can hold one back. */
  private volatile boolean direct;

  /** The weight budget is 0 if results are not weighed. */
  public Scheduler(
      Window<T> window,
      long slotCount,
      boolean lendsSlots,
      PermitSet limiters,
      long weightBudget,
      boolean oneWorker,
      LongSupplier lastWanted,
      WorkerPool.Starter starter) {
    this.window = window;
    this.limiters = limiters;
    this.lendsSlots = lendsSlots;
    this.oneWorker = oneWorker;
    this.lastWanted = lastWanted;
    this.weight = new WeightBudget(weightBudget, this::look);
    this.slots = new Slots(slotCount, this::look);
    this.pool = new WorkerPool(slots, starter);
    direct = !weight.isOn();
  }

  /** How many jobs the run can hold with none of them waiting for a slot. */
  public long roomWithoutWaiting() {
    return slots.size + jobsLessSlots.get();
  }

  // What can make a job ready. The slots and the weight budget tell of their own changes.

  /** Adds a job that has an entry. Its key may throw. {@link #inputsAdded} must follow. */
  public void append(Entry<T> job) {
    if (!job.keys.isEmpty()) {
      if (lanes == null) {
        lanes = new KeyLanes<>();
      }
      requireNonNull(lanes).join(job);
    }
    window.addEntry(job);
  }

  /** Called, with no lock held, after jobs were added to the window. */
  public void inputsAdded() {
    if (slots.canCall()) {
      look();
    }
  }

  public void batchIsDue(OpenBatch batch) {
    openBatch = batch;
    look();
  }

  /** Takes a job whose back-off is over, or the copy of a slow attempt. */
  public void resume(Entry<T> job) {
    addWaiting(job);
    look();
  }

  private synchronized void addWaiting(Entry<T> job) {
    direct = false;
    waiting.add(job);
  }

  /** Takes back a copy that is no longer needed, unless it has been claimed. */
  public synchronized void withdraw(Entry<T> copy) {
    waiting.remove(copy);
  }

  /**
   * Passes the keys of a finished job on. The job still has its slot, so the scheduler looks again
   * when that is used for the next job or given back.
   */
  public void passKeysOn(Entry<T> job) {
    if (job.keys.size() > 1) {
      // All at once, so that the oldest of the jobs that wait for them starts first.
      synchronized (this) {
        requireNonNull(lanes).leave(job, this::addWaiting);
      }
    } else if (!job.keys.isEmpty()) {
      requireNonNull(lanes).leave(job, this::addWaiting);
    }
  }

  /** Ends a turn. That can let a job start which the window or the weight budget has held back. */
  public void endTurn() {
    window.release();
    if (weight.isOn()) {
      look();
    } else if (window.mayHoldBack()) {
      inputsAdded();
    }
  }

  /** Called under a limiter's lock. Returns whether a worker is coming for the permit. */
  private boolean permitCame() {
    return lastWanted.getAsLong() >= 0 && pool.callUnderLock();
  }

  /**
   * Calls a worker if a job can start. Every change is written before this reads, so of two that
   * happen together, one sees the other. A worker that is on its way looks again when it arrives.
   */
  private void look() {
    if (direct || !slots.isWorkerOnItsWay()) {
      long last = Math.min(lastWanted.getAsLong(), slots.lastStartable(true));
      if (last >= 0 && hasWork(last)) {
        pool.call(direct && !oneWorker ? window.claimable() : 0);
      }
      if (!direct && request.hasPermitsAside() && !slots.isWorkerOnItsWay()) {
        giveBackUnusedPermits();
      }
    }
  }

  private synchronized void giveBackUnusedPermits() {
    request.readAnswers(waiting::callOldest);
    request.giveBackUnused();
  }

  // What the workers call. Each has a slot.

  /** The highest index that a worker with a slot may start. */
  private long lastStartable() {
    long last = lastWanted.getAsLong();
    return lendsSlots ? Math.min(last, slots.lastStartable(false)) : last;
  }

  /**
   * Aims the claim at the window's next job and takes its permits, if that job can start directly.
   * In this order, a job that has to queue for its permits is never overtaken.
   */
  public boolean peekDirect(Window.Claim claim) {
    return window.peek(claim, lastStartable()) && direct && limiters.tryTake();
  }

  /** Claims that job, unless another worker was quicker. A full fence. */
  public boolean claimDirect(Window.Claim claim) {
    boolean claimed = window.tryClaim(claim);
    if (!claimed) {
      limiters.giveBackUnused();
    }
    return claimed;
  }

  /** Whether every job so far has started, and none will start again. */
  public boolean hasStartedAll() {
    return window.claimed() == window.added() && direct && lanes == null && !lendsSlots;
  }

  /** Whether a worker would find a job to claim, or a limiter's queue to join. */
  public boolean hasWork() {
    return hasWork(lastStartable());
  }

  private boolean hasWork(long last) {
    OpenBatch batch = openBatch;
    boolean needsLock = !direct || (batch != null && batch.isDue());
    return needsLock ? updateAndFindWork(last) : window.hasUnclaimed(last);
  }

  /** It first takes in the permits that have come, and leaves the queues if no job needs them. */
  private synchronized boolean updateAndFindWork(long last) {
    request.readAnswers(waiting::callOldest);
    Entry<T> oldest = waiting.oldest();
    OpenBatch batch = openBatch;
    long index = oldest != null ? oldest.index() : window.claimed();
    boolean any =
        index <= last
            && (!weight.isSpent() || window.isHead(index))
            && (oldest != null
                || window.hasUnclaimed(last)
                || (batch != null
                    && window.wouldAdmitNext()
                    && batch.isReady(this::isKeyInUse, false)));
    if (!any && !waiting.hasLines()) {
      request.clear();
    }
    return any && !request.waitsForAny(limiters);
  }

  /** Returns the oldest ready job, with its permits, or null. */
  public @Nullable Entry<T> claim(Window.Claim claim) {
    Entry<T> job = direct && !hasWork() ? null : claimUnderLock(claim);
    if (job != null && (!direct || openBatch != null)) {
      // The keys that this worker has just passed on may have made several jobs ready.
      look();
    }
    return job;
  }

  private synchronized @Nullable Entry<T> claimUnderLock(Window.Claim claim) {
    // A job that is about to queue for its permits must not be overtaken. Without that need, two
    // workers that turned direct claims off for each other would never leave the lock.
    direct &= limiters.isEmpty();
    Entry<T> job = null;
    while (job == null && updateAndFindWork(lastStartable())) {
      job = tryOldest(claim);
    }
    direct = !weight.isOn() && waiting.isEmpty() && request.isEmpty();
    return job;
  }

  /** Returns the oldest job if it can start. If not, it is left where it has to wait. */
  @GuardedBy("this")
  private @Nullable Entry<T> tryOldest(Window.Claim claim) {
    Entry<T> job = waiting.oldest();
    OpenBatch batch = openBatch;
    if (job == null && batch != null && window.claimed() == window.added()) {
      return tryBatch(batch, claim);
    }
    job = job != null ? job : claimNext(claim);
    if (job == null) {
      return null;
    }
    Permits lacking = request.take(permitsOf(job));
    if (lacking == null) {
      waiting.remove(job);
    } else if (limiters.contains(lacking)) {
      waiting.add(job);
    } else {
      waiting.stepAside(job, lacking);
    }
    return lacking == null ? job : null;
  }

  /** A batch is cut only once it has its permits, so that it goes on filling until then. */
  @GuardedBy("this")
  private @Nullable Entry<T> tryBatch(OpenBatch batch, Window.Claim claim) {
    if (request.take(limiters) != null) {
      return null;
    }
    Entry<T> job = batch.isReady(this::isKeyInUse, true) ? claimNext(claim) : null;
    if (job == null) {
      limiters.giveBackUnused();
    }
    return job;
  }

  private @Nullable Entry<T> claimNext(Window.Claim claim) {
    return window.peek(claim, lastStartable()) && window.tryClaim(claim)
        ? reach(claim, window.takeItem(claim))
        : null;
  }

  /** Returns the entry of a job that was claimed, or null if it must wait for a key. */
  public @Nullable Entry<T> reach(Window.Claim claim, @Nullable Object item) {
    Entry<T> job = window.entryOf(claim, item);
    return job.keys.isEmpty() || job.awaitOneLess() ? job : null;
  }

  private boolean isKeyInUse(Object key) {
    KeyLanes<T> keyed = lanes;
    return keyed != null && keyed.isInUse(key);
  }

  /** Returns the limiters whose permits this job needs. */
  public PermitSet permitsOf(Entry<T> job) {
    return job.ownLimiter == null ? limiters : limiters.with(job.ownLimiter);
  }

  /** Called when the run has ended. Lets go of the permits and of the waiting jobs. */
  public synchronized void clear() {
    waiting.clear();
    request.clear();
    if (lanes != null) {
      lanes.clear();
    }
  }
}
