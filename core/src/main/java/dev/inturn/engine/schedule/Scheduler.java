package dev.inturn.engine.schedule;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.limit.WeightBudget;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;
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
 *
 * <p>A job whose result a journal has <em>kept</em> needs no slot and no permit. It is finished as
 * soon as it is the window's next and its key is free.
 */
public final class Scheduler<T extends @Nullable Object> {
  /** A batch that is still being filled. It comes after every job of the window. */
  public interface OpenBatch {
    /** Whether its first input has waited long enough. It takes no lock. */
    boolean isDue();

    /** Returns the permits that it needs so far, if it is due and its keys are free. */
    @Nullable PermitSet permitsIfReady(Predicate<Object> keyIsInUse);

    /**
     * Adds it to the window, if it is ready, still needs these permits and would get this index.
     */
    boolean tryCut(Predicate<Object> keyIsInUse, PermitSet permits, long index);
  }

  /** What the scheduler needs of the rest of its run. */
  public interface Run<T extends @Nullable Object> extends WorkerPool.Starter {
    /** The last index that may start. */
    long lastWanted();

    /** Says that the window's jobs up to this index are claimed. */
    void claimed(long index);

    /** Hands a job whose result was kept to the consumer. It calls none of the user's code. */
    void finishKept(Entry<T> job);
  }

  /**
   * What is fixed for a run.
   *
   * @param lendsSlots whether an earlier job can need a slot while later ones have them all
   * @param weightBudget 0 if results are not weighed
   * @param oneWorker whether one worker starts all jobs, because none of them keeps it
   * @param jobsDiffer whether a job can need other permits than the run's, or none as it was kept
   */
  public record Terms(
      long slots,
      PermitSet limiters,
      boolean lendsSlots,
      long weightBudget,
      boolean oneWorker,
      boolean jobsDiffer) {}

  private final Window<T> window;
  private final PermitSet limiters;
  public final boolean lendsSlots;
  private final boolean oneWorker;
  private final boolean jobsDiffer;
  private final Run<T> run;
  public final WeightBudget weight;
  public final Slots slots;
  public final WorkerPool pool;

  /**
   * The jobs that back off and need no slot, less the slots that rest or serve a second attempt.
   */
  public final AtomicLong jobsLessSlots = new AtomicLong();

  private volatile @Nullable OpenBatch openBatch;

  /** Made when the first job has to wait, and guarded by the lock. */
  private volatile @Nullable PermitQueue<T> waiting;

  /** Made by the producer, with the first key. */
  private volatile @Nullable KeyLanes<T> lanes;

  /**
   * Made with the first kept job, and guarded by the lock. It holds those that are to be finished.
   */
  private volatile @Nullable ArrayDeque<Entry<T>> kept;

  /** Whether no job waits outside the window, and all need the same to start. */
  private volatile boolean direct;

  public Scheduler(Window<T> window, Terms terms, Run<T> run) {
    this.window = window;
    this.limiters = terms.limiters;
    this.lendsSlots = terms.lendsSlots;
    this.oneWorker = terms.oneWorker;
    this.jobsDiffer = terms.jobsDiffer;
    this.run = run;
    Runnable look = this::look;
    this.weight = new WeightBudget(terms.weightBudget, look);
    this.slots = new Slots(terms.slots, look);
    this.pool = new WorkerPool(slots, run);
    direct = allowsDirect();
  }

  @GuardedBy("this")
  private PermitQueue<T> waiting() {
    if (waiting == null) {
      waiting = new PermitQueue<>(limiters, this::permitCame);
    }
    return waiting;
  }

  private boolean allowsDirect() {
    return !weight.isOn() && !jobsDiffer;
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
    if (job.kept && kept == null) {
      kept = new ArrayDeque<>();
    }
    window.addEntry(job);
  }

  /** Called, with no lock held, after jobs were added to the window. */
  public void inputsAdded() {
    if (slots.canCall() || kept != null) {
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
    if (job.kept) {
      requireNonNull(kept).add(job);
    } else {
      waiting().add(job);
    }
  }

  /** Takes back a copy that is no longer needed, unless it has been claimed. */
  public void withdraw(Entry<T> copy) {
    synchronized (this) {
      waiting().remove(copy);
    }
    // As the oldest job, it may have held up the others.
    look();
  }

  /**
   * Called after a stop. A job that is cut off must leave its limiter's queue, where it holds up
   * other runs.
   */
  public void jobsCutOff() {
    if (waiting != null) {
      updateAndFindWork(run.lastWanted());
    }
    slots.offer();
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

  private synchronized void finishKept(ArrayDeque<Entry<T>> ready) {
    Window.Claim claim = new Window.Claim();
    while (!ready.isEmpty() || (window.peek(claim, run.lastWanted()) && window.isKept(claim))) {
      Entry<T> job = ready.isEmpty() ? takeNext(claim) : ready.poll();
      if (job != null) {
        passKeysOn(job);
        run.finishKept(job);
      }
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
    return run.lastWanted() >= 0 && pool.callUnderLock();
  }

  /**
   * Calls a worker if a job can start. Every change is written before this reads, so of two that
   * happen together, one sees the other. A worker that is on its way looks again when it arrives.
   */
  private void look() {
    finishKeptIfAny();
    if (direct || !slots.isWorkerOnItsWay()) {
      long last = Math.min(run.lastWanted(), slots.lastStartable(true));
      if (last >= 0 && hasWork(last)) {
        pool.call(direct && !oneWorker ? window.claimable() : 0);
      }
      PermitQueue<T> queue = direct ? null : waiting;
      if (queue != null && queue.hasPermitsAside() && !slots.isWorkerOnItsWay()) {
        synchronized (this) {
          queue.giveBackUnused();
        }
      }
    }
  }

  private void finishKeptIfAny() {
    ArrayDeque<Entry<T>> ready = kept;
    if (ready != null) {
      finishKept(ready);
    }
  }

  // What the workers call. Each has a slot.

  /** The highest index that a worker with a slot may start. */
  private long lastStartable() {
    long last = run.lastWanted();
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
    return isDirectNow() ? window.hasUnclaimed(last) : updateAndFindWork(last);
  }

  private boolean isDirectNow() {
    OpenBatch batch = openBatch;
    return direct && (batch == null || !batch.isDue());
  }

  /** Whether {@link #claim} could do more than a direct claim. */
  public boolean mayNeedLock() {
    return !isDirectNow() || !limiters.isEmpty();
  }

  /** It first takes in the permits that have come, and leaves the queues if no job needs them. */
  private synchronized boolean updateAndFindWork(long last) {
    waiting().readAnswers();
    finishKeptIfAny();
    Entry<T> oldest = waiting().oldest();
    long index = oldest != null ? oldest.index() : window.claimed();
    if (index <= last && (!weight.isSpent() || window.isHead(index))) {
      if (oldest != null) {
        return !waiting().isQueued(oldest);
      } else if (window.hasUnclaimed(last)) {
        return true;
      }
      PermitSet ofBatch = permitsOfReadyBatch();
      if (ofBatch != null) {
        return !waiting().isBatchQueued(ofBatch);
      }
    }
    waiting().leaveQueues();
    return false;
  }

  private @Nullable PermitSet permitsOfReadyBatch() {
    OpenBatch batch = openBatch;
    return batch != null && window.wouldAdmitNext() ? batch.permitsIfReady(this::isKeyInUse) : null;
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
    direct = allowsDirect() && waiting().isEmpty();
    return job;
  }

  /** Returns the oldest job if it can start. If not, it is left where it has to wait. */
  @GuardedBy("this")
  private @Nullable Entry<T> tryOldest(Window.Claim claim) {
    Entry<T> job = waiting().oldest();
    if (job == null) {
      return window.claimed() == window.added() ? tryBatch(claim) : tryNext(claim);
    }
    return waiting().take(job) ? job : null;
  }

  @GuardedBy("this")
  private @Nullable Entry<T> tryNext(Window.Claim claim) {
    Entry<T> job = window.peek(claim, lastStartable()) ? takeNext(claim) : null;
    if (job != null && (job.permits != null || job.kept)) {
      addWaiting(job);
      return null;
    }
    return job != null && waiting().take(job) ? job : null;
  }

  /** A batch is cut only once it has its permits, so that it goes on filling until then. */
  @GuardedBy("this")
  private @Nullable Entry<T> tryBatch(Window.Claim claim) {
    PermitSet permits = permitsOfReadyBatch();
    if (permits == null || !waiting().takeForBatch(permits)) {
      return null;
    }
    long index = window.claimed();
    boolean cut = requireNonNull(openBatch).tryCut(this::isKeyInUse, permits, index);
    Entry<T> job = cut && window.peek(claim, lastStartable()) ? takeNext(claim) : null;
    if (job == null) {
      permits.giveBackUnused();
    }
    return job;
  }

  /** Claims the job that a peek has found. Returns it, unless it must wait for a key. */
  private @Nullable Entry<T> takeNext(Window.Claim claim) {
    if (!window.tryClaim(claim)) {
      return null;
    }
    run.claimed(claim.index);
    return reach(claim, window.takeItem(claim));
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

  public PermitSet permitsOf(Entry<T> job) {
    return job.permitsOr(limiters);
  }

  /** Called when the run has ended. Lets go of the permits and of the waiting jobs. */
  public synchronized void clear() {
    if (waiting != null) {
      waiting.clear();
    }

    if (kept != null) {
      kept.clear();
    }

    if (lanes != null) {
      lanes.clear();
    }
  }
}
