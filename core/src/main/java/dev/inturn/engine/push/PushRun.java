package dev.inturn.engine.push;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.engine.base.Flag;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.run.Cutoff;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.run.RunKind;
import dev.inturn.engine.run.Traits;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.RunState;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * A run that is handed its work, by any thread, until it is joined, cancelled or closed. Its
 * methods throw the run's failure as it is, undeclared: the public method in front declares it.
 */
public abstract class PushRun<T> implements RunKind<T>, Entrance.Listener<T> {
  /** How long an idle platform thread waits for more work. A virtual one is cheap, and ends. */
  static final long PLATFORM_PATIENCE = MILLISECONDS.toNanos(20);

  final Settings settings;
  final Engine<T> engine;
  public final RunState state;
  final Entrance<T> entrance;

  /** Whether the owner has joined, cancelled or been thrown the failure. */
  private volatile boolean ownerKnows;

  private final Flag wasClosed = new Flag();

  PushRun(Settings settings, boolean ordered) {
    if (settings.readsOnCallerThread()) {
      throw new IllegalStateException(
          "readOnCallerThread cannot apply to a sequencer or a group, which has no source to read");
    }
    this.settings = settings;
    engine = new Engine<>(settings, new Traits(settings, ordered), null, this);
    state = engine.state;
    entrance = new Entrance<>(engine, settings.window(), this);
  }

  @Override
  public final long patience(boolean virtual) {
    return virtual ? 0 : PLATFORM_PATIENCE;
  }

  @Override
  public void added() {
    engine.scheduler.inputsAdded();
    endIfStopped();
  }

  @Override
  public final void released(long index, boolean delivered) {
    if (state.stopping != null) {
      state.stopping.delivered.addAndGet(delivered ? 1 : 0);
      requireNonNull(engine.cutoff).hadTurn(index);
      endIfStopped();
    }
  }

  @Override
  public final void stopped() {
    entrance.wake();
    endIfStopped();
  }

  /** A run that holds work which will never start ends by itself, so that nobody waits for that. */
  private void endIfStopped() {
    Cutoff cutoff = engine.cutoff;
    if (cutoff != null
        && cutoff.isReached()
        && !state.hasEnded()
        && (entrance.hasGap || !cutoff.unstarted().isEmpty())) {
      engine.errands().addOrFail(state::endAsStopped);
    }
  }

  @Override
  public final boolean isBusy() {
    return entrance.held() > 0;
  }

  @Override
  @SuppressWarnings("unchecked") // It was added as a T.
  public final List<?> unstarted() {
    return requireNonNull(engine.cutoff).unstarted().stream()
        .map(work -> asGiven((T) requireNonNull(work)))
        .toList();
  }

  /** Returns the object that the user has handed in for this work. */
  abstract Object asGiven(T work);

  private @Nullable RuntimeException refusal() {
    RuntimeException stop = stopIfCutShort();
    if (stop != null) {
      tellsOwner();
    }
    return stop;
  }

  private @Nullable RuntimeException stopIfCutShort() {
    return state.stopping != null && state.stopping.isCutShort()
        ? state.stopping.exception()
        : null;
  }

  @Override
  public void wake() {
    entrance.wake();
  }

  final void push(T work, boolean async, @Nullable Object key) throws InterruptedException {
    Entrance.Answer answer = entrance.add(work, entryFor(work, async, key));
    if (answer == Entrance.Answer.REFUSED && state.mustAwaitDecision()) {
      BlockedScope.awaiting(state.nesting).closeAfter(state.timeouts::awaitNone);
    }
    check(answer);
  }

  /** Adds the work if the window has room and, where {@code needsSlot}, it can start at once. */
  final boolean tryPush(T work, @Nullable Object key, boolean needsSlot) {
    long most = needsSlot ? engine.scheduler.roomWithoutWaiting() : Limits.UNBOUNDED;
    Entrance.Answer answer = entrance.tryAdd(work, entryFor(work, false, key), most);
    return !(answer == Entrance.Answer.REFUSED && state.mustAwaitDecision()) && check(answer);
  }

  private @Nullable Entry<T> entryFor(T work, boolean async, @Nullable Object key) {
    return engine.entryFor(work, async, Entry.keysOf(key), Context.capture(settings.carriers()));
  }

  /** Returns whether the work was added, and throws if it was refused. */
  private boolean check(Entrance.Answer answer) {
    if (answer != Entrance.Answer.REFUSED) {
      return answer == Entrance.Answer.ADDED;
    }
    Throwable failure = state.failures.cause() != null ? state.report(tellsOwner()) : refusal();
    throw failure == null
        ? new IllegalStateException("no work can be added after join")
        : Throwables.<RuntimeException>rethrow(failure);
  }

  /** Notes that the failure is being thrown, and returns whether that is to the owner. */
  final boolean tellsOwner() {
    boolean outside = !state.nesting.isInside();
    if (outside) {
      ownerKnows = true;
    }
    return outside;
  }

  /** Waits for all work, which may still grow meanwhile, and throws the run's failure. */
  public final void join() throws InterruptedException {
    if (state.nesting.isInside()) {
      throw new IllegalStateException("join would wait for ever: it was called by its own work");
    }
    ownerKnows = true;
    BlockedScope.awaiting(state.nesting).closeAfter(this::finish);
    Throwables.rethrowIfAny(state.report(true));
  }

  @Override
  public final void takeLeftovers() {
    entrance.clear();
  }

  private void finish() throws InterruptedException {
    try {
      entrance.awaitDrained();
    } catch (InterruptedException e) {
      cancel();
      engine.awaitClosed();
      attachFailures(e);
      throw e;
    }
    if (stopIfCutShort() != null) {
      state.endAsStopped();
    } else {
      state.complete();
    }
    engine.awaitClosed();
  }

  /** Ends the run, without waiting. */
  public final void cancel() {
    ownerKnows = true;
    try {
      if (!state.hasEnded()) {
        state.abort(new CancellationException("cancelled"));
      }
    } catch (OutOfMemoryError e) {
      state.abort(e);
    }
  }

  /** Cancels, waits, and complains if work was added whose fate the owner never asked for. */
  public final void close() {
    boolean forgotten = !ownerKnows && engine.window.added() > 0;
    boolean inside = state.nesting.mayBeInside();
    if (!inside && entrance.isStopped() && !state.hasEnded()) {
      finishQuietly();
    }
    cancel();
    if (inside) {
      return;
    }
    engine.awaitClosed();
    if (forgotten) {
      IllegalStateException complaint =
          new IllegalStateException("closed without join or cancel after work was added");
      attachFailures(complaint);
      throw complaint;
    }
    // Attaches what failed while winding down to the exception that the owner already has.
    state.report(false);
    RuntimeException refusal = stopIfCutShort();
    if (refusal != null && !wasClosed.getAndSet(true)) {
      attachFailures(refusal);
    }
  }

  /**
   * The refusal of new work leaves a {@code try} block before its join, and must not cost the
   * grace.
   */
  private void finishQuietly() {
    try {
      BlockedScope.awaiting(state.nesting).closeAfter(this::finish);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Attaches the failure that ended the run or, after a cancel, would have. */
  private void attachFailures(Throwable to) {
    Throwable cause = state.report(true);
    if (cause == null || cause == to) {
      return;
    }
    Throwable earliest = state.failures.earliest();
    if (!(cause instanceof CancellationException) || earliest == cause) {
      to.addSuppressed(cause);
    } else if (earliest != null) {
      for (Throwable other : cause.getSuppressed()) {
        to.addSuppressed(other);
      }
    }
  }
}
