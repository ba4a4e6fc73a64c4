package dev.inturn.engine.push;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Flag;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunThread;
import org.jspecify.annotations.Nullable;

/** The consumer of a sequencer. It calls the handlers, and ends when none is left to call. */
final class HandlerThread extends RunThread {
  private final Engine<Submission<?>> engine;
  private final Window<Submission<?>> window;
  private final Entrance<?> entrance;
  private final Barriers barriers;
  private final Flag delivering;

  /** Whether the last handler was called, and returned. */
  private boolean handled;

  /** The creator has set {@code delivering}, and this clears it when it goes. */
  HandlerThread(
      Engine<Submission<?>> engine, Entrance<?> entrance, Barriers barriers, Flag delivering) {
    super(engine.state);
    this.engine = engine;
    this.window = engine.window;
    this.entrance = entrance;
    this.barriers = barriers;
    this.delivering = delivering;
  }

  /** A handler belongs to no job, so only the end of the run interrupts it. */
  @Override
  protected long index() {
    return -1;
  }

  @Override
  protected long scopeIndex() {
    return Scope.CONSUMER;
  }

  @Override
  protected void work() {
    long nanos = Threads.isVirtual(Thread.currentThread()) ? 0 : PushRun.PLATFORM_PATIENCE;
    while (!state.hasEnded()) {
      if (window.hasTurn()) {
        deliver();
      } else if (entrance.held() > 0) {
        sleep(Limits.UNBOUNDED);
      } else if (!stays(nanos)) {
        return;
      }
    }
  }

  private void sleep(long nanos) {
    boolean unused = Thread.interrupted();
    engine.awaitTurn(0, nanos);
  }

  private boolean stays(long nanos) {
    if (nanos > 0) {
      sleep(nanos);
      if (entrance.held() > 0) {
        return true;
      }
    }
    delivering.set(false);
    return entrance.held() > 0 && delivering.compareAndSet(false, true);
  }

  private void deliver() {
    Submission<?> submission = window.turnInput();
    Entry<Submission<?>> entry = window.turnEntry();
    long index = window.turnIndex();
    Throwable failure = entry == null ? null : entry.failure();
    Hooks.inContext(
        state,
        entry == null ? Context.EMPTY : entry.context,
        () -> {
          engine.listeners().delivered(entrance.dropsResults ? null : entry);
          handled = handle(submission, index, failure);
        });
    boolean leftOut = entry != null && entry.leftOut;
    if (leftOut) {
      entrance.noteGap(engine.policy().dropsResultsAfterGap());
    }
    if (handled && (leftOut || (failure == null && entrance.dropsResults))) {
      // It does not count as handled, so no barrier after it completes.
      entrance.release(index, false);
    } else if (handled && (failure == null || !engine.policy().endsWith(index, failure))) {
      // Counted before a joiner can end the run. Room comes before whoever goes on from a barrier.
      Barriers.Stretch stretch = requireNonNull(submission.stretch);
      barriers.handled(stretch);
      entrance.release(index, failure == null);
      barriers.completeDue(stretch);
    }
  }

  /** Returns false if the run has ended first, or the handler has thrown. */
  private boolean handle(Submission<?> submission, long index, @Nullable Throwable failure) {
    Throwable thrown = null;
    gate().arm(index);
    boolean begins = !state.hasEnded();
    try {
      if (begins && failure == null && !entrance.dropsResults) {
        submission.handle(window.turnValue());
      } else if (begins) {
        submission.failed();
      }
    } catch (Throwable t) {
      thrown = t;
    }
    gate().disarm();
    assignment().enter(null);
    if (state.takeEchoOfStop(thrown, index)) {
      entrance.noteGap(true);
      return true;
    } else if (thrown != null) {
      state.fail(thrown, index);
    }
    return begins && thrown == null;
  }
}
