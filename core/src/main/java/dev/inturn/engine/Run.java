package dev.inturn.engine;

import dev.inturn.DeadlineExceededException;
import dev.inturn.engine.Failures.Failure;
import dev.inturn.engine.Settings.Policy;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/*
 * Design note.
 *
 * Every entry point is a Run. Three roles meet in its Window:
 *
 *   producer  adds entries, while the window has room. A source's reader or the caller in a
 *             PullRun; whoever holds the lock in a PushRun.
 *   workers   claim an entry through Admission, call the job, judge it and publish it. Crew keeps
 *             their number within N and calls one whenever there is work and a slot.
 *   consumer  takes finished entries in turn and releases them, which makes room. The caller in a
 *             PullRun; a thread of its own in a SequenceRun; nobody in a GroupRun.
 *
 * A plain job takes no lock on that way and allocates its Entry alone. Anything more (a key, a
 * limiter, a time-out, a retry, a stage, an observer) gives the entry a Detail and sends it through
 * an Attempt.
 *
 * Cancelling is one number, lastWanted, which only falls. An entry above it is never started, is
 * interrupted if it runs, and is never published. A failure that waits for its turn lowers it to
 * its own index, so the consumer meets that failure before any entry that will not finish. The end
 * of the run lowers it to -1. So a run is in one of four states, and only moves down:
 *
 *   open      lastWanted is at its maximum
 *   doomed    a failure waits for its turn; earlier jobs go on
 *   ended     Failures has concluded; everything has been told to stop
 *   closed    the Roster is empty and its threads have ended
 *
 * Nothing polls. Each sleeper announces itself with a volatile write and then checks again; each
 * waker makes its change with a volatile write and then looks for a sleeper.
 */

/** The life of one run, from its first input to its last thread. */
public abstract class Run<T extends @Nullable Object> {
  final Settings settings;
  final Window<T> window;
  final Admission<T> admission;
  final Crew<T> crew;
  final Observer observer;
  final Threads threads;
  final Yielding yielding;
  final Pauses<T> pauses = new Pauses<>(this);
  final Roster roster = new Roster();
  final Failures failures = new Failures();
  final AtomicLong backingOff = new AtomicLong();
  final Occupant.@Nullable Tie tie = Occupant.tie();

  private final boolean needsDetail;
  private final AtomicLong lastWanted = new AtomicLong(Long.MAX_VALUE);
  private volatile boolean ended;
  private volatile @Nullable Thread consumer;
  private volatile Clock.@Nullable Alarm deadline;

  Run(Settings settings, Window.Order order, long weightBudget) {
    this.settings = settings;
    this.window = new Window<>(order);
    this.admission = new Admission<>(window, settings.limiters, weightBudget);
    this.crew = new Crew<>(this, settings.slots);
    this.observer = new Observer(this, settings.listeners);
    this.threads = new Threads(settings);
    this.yielding = new Yielding(settings);
    this.needsDetail = settings.needsDetail() || admission.weighs();
  }

  static Window.Order orderOf(Settings settings) {
    return settings.completionOrder ? Window.Order.COMPLETION : Window.Order.INPUT;
  }

  // What differs between the kinds of run.

  /** Calls the user's job. */
  abstract @Nullable Object call(Entry<T> entry) throws Exception;

  /** How many nanoseconds a thread without work waits for more before it ends. */
  abstract long patience(boolean virtual);

  /** Called once, on the thread that ended the run, to wake whoever waits. */
  abstract void onEnd();

  /** Takes a result that will never be delivered. */
  void discard(Entry<T> entry) {}

  /** Counts a finished job against the weight budget. */
  void weigh(Entry<T> entry, Detail detail) {}

  /** Whether one worker starts all jobs, because none of them keeps it. */
  boolean hasOneWorker() {
    return false;
  }

  /** Called by a worker that found nothing to claim. */
  void workerRests() {}

  // The producer.

  final void startDeadline() {
    Duration limit = settings.deadline;
    if (limit != null) {
      Runnable expire = () -> abort(new DeadlineExceededException(limit));
      Clock.Alarm alarm = settings.clock.schedule(Clock.nanos(limit), () -> runAside(expire));
      deadline = alarm;
      if (ended) {
        alarm.cancel();
      }
    }
  }

  final Context captureContext() {
    return Context.capture(settings.carriers);
  }

  /** Returns the detail that a job needs, if any. {@code always} asks for one regardless. */
  final @Nullable Detail detail(
      boolean always, boolean async, @Nullable Object key, Context context) {
    return always || needsDetail || async || key != null || Flight.isRecording()
        ? new Detail(async, key, context)
        : null;
  }

  /** Adds an input. If this returns true, the producer must then call the crew. */
  final boolean add(T input, @Nullable Detail detail) {
    return admission.add(new Entry<>(window.added(), input, detail));
  }

  // The workers.

  /** Whether the job has not been cancelled. */
  public final boolean wants(long index) {
    return index <= lastWanted.get();
  }

  final boolean hasWork() {
    return admission.hasWork(lastWanted.get());
  }

  @Nullable Entry<T> claim() {
    return admission.claim(lastWanted.get());
  }

  final @Nullable Entry<T> claimResumedBefore(long index) {
    return admission.claimResumed(Math.min(index - 1, lastWanted.get()));
  }

  /** Applies the failure policy to a job that has ended. Returns whether to publish it. */
  final boolean judge(Entry<T> entry) {
    Throwable failure = entry.failure();
    if (!wants(entry.index)) {
      if (failure == null) {
        discard(entry);
      } else if (!isValue(failure)) {
        failures.recordUnlessEcho(entry.index, failure);
      }
      return false;
    }
    if (failure != null && !isValue(failure)) {
      failures.record(entry.index, failure);
      if (settings.policy == Policy.FAIL_FAST
          || (window.order == Window.Order.NONE && stops(failure))) {
        end(new Failure(entry.index, failure));
      } else if (stops(failure)) {
        cancelAfter(window.order == Window.Order.INPUT ? entry.index : -1);
      }
    }
    return true;
  }

  /** Whether a job's failure is delivered like a result. */
  boolean isValue(Throwable failure) {
    return false;
  }

  /** Whether a job's failure ends the run when its turn comes. */
  final boolean stops(Throwable failure) {
    return settings.policy != Policy.KEEP_GOING || failure instanceof Error;
  }

  void publish(Entry<T> entry) {
    window.finish(entry);
    wakeConsumerIfDue();
  }

  /** Discards a result that a job produced although its attempt has failed. */
  final void discardLate(Entry<T> entry, @Nullable Object value) {
    Entry<T> late = new Entry<>(entry.index, entry.input(), entry.detail);
    late.set(value, null);
    discard(late);
  }

  /** Starts a thread of the run. If that fails, so does the run. */
  final boolean spawn(Occupant occupant) {
    if (ended || !roster.enter(occupant)) {
      return false;
    }
    try {
      Thread thread = threads.create(occupant);
      occupant.thread = thread;
      thread.start();
      return true;
    } catch (Throwable t) {
      abort(t);
      roster.leave(occupant, null);
      return false;
    }
  }

  /**
   * Moves something that may run the user's code off the timer's thread, which all runs share. It
   * gets a platform thread, since busy jobs may hold every carrier.
   */
  final void runAside(Runnable action) {
    Occupant errand =
        new Occupant(this) {
          @Override
          void work() {
            action.run();
          }
        };
    if (roster.enter(errand)) {
      try {
        errand.thread = Threads.platform("inturn-expiry", errand);
        errand.thread.start();
      } catch (OutOfMemoryError noThread) {
        errand.thread = null;
        errand.run();
      }
    }
  }

  // The consumer.

  /**
   * Sleeps until the next turn may have come, the run has ended, {@code otherNews} holds or the
   * time is up. Whoever makes {@code otherNews} true must then call {@link #wakeConsumer}.
   */
  final void awaitTurn(BooleanSupplier otherNews, long nanos) {
    if (yielding.until(() -> window.hasTurn() || ended || otherNews.getAsBoolean())) {
      return;
    }
    sleep(() -> !window.prepareToSleep() || otherNews.getAsBoolean(), nanos);
    window.stopSleeping();
  }

  /** As {@link #awaitTurn}, but not for a turn. */
  final void sleep(BooleanSupplier news, long nanos) {
    consumer = Thread.currentThread();
    if (!news.getAsBoolean() && !ended) {
      if (nanos == Settings.UNBOUNDED) {
        LockSupport.park(this);
      } else {
        LockSupport.parkNanos(this, nanos);
      }
    }
    consumer = null;
  }

  final void wakeConsumer() {
    LockSupport.unpark(consumer);
  }

  final void wakeConsumerIfDue() {
    if (window.takeSleeper()) {
      wakeConsumer();
    }
  }

  /** Lets a failed job have its turn. Returns whether that has ended the run. */
  final boolean endsWith(Entry<T> entry, Throwable failure) {
    if (stops(failure)) {
      end(new Failure(entry.index, failure));
    }
    return ended;
  }

  final void announce(Entry<T> entry) {
    if (entry.detail != null) {
      observer.delivered(entry.index, entry.detail);
    }
  }

  // The end.

  public final boolean hasEnded() {
    return ended;
  }

  /** Whether more input could still be run. */
  final boolean isOpen() {
    return lastWanted.get() == Long.MAX_VALUE;
  }

  private void cancelAfter(long index) {
    if (lastWanted.getAndAccumulate(index, Math::min) > index) {
      roster.cancelAfter(index);
    }
  }

  /** Ends the run, unless it has ended: with a failure already recorded, or cleanly. */
  final void end(@Nullable Failure cause) {
    stopEverything(failures.conclude(cause));
  }

  /** Ends a run whose every job has had its turn, with the earliest failure if there was one. */
  final void complete() {
    end(failures.earliest());
  }

  /** Ends the run for a reason that no longer matters if it has ended already. */
  final void abort(Throwable reason) {
    end(new Failure(Failures.NO_INPUT, reason));
  }

  /** Ends the run, under every policy, because user code other than a job has thrown. */
  public final void fail(Throwable thrown, long index) {
    stopEverything(failures.blame(new Failure(index, thrown)));
  }

  /** The run has ended when this returns, also for a caller that was not the first. */
  private void stopEverything(boolean first) {
    lastWanted.set(-1);
    ended = true;
    if (!first) {
      return;
    }
    Clock.Alarm alarm = deadline;
    if (alarm != null) {
      alarm.cancel();
    }
    wakeConsumer();
    crew.dismiss();
    roster.cancelAfter(-1);
    onEnd();
  }

  /** Waits until nothing of an ended run is left, whatever interrupts come. */
  final void awaitClosed(Runnable andThen) {
    // What is winding down may need the caller's permits.
    try (Loan ignored = Loan.whileNested()) {
      SourceThread.unabandonable(
          () -> {
            roster.close();
            andThen.run();
          });
    }
  }
}
