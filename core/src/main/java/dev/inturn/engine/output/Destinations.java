package dev.inturn.engine.output;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.text.Capture;
import dev.inturn.engine.text.Channel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Lets one thread at a time write to a group's destinations, safe from interrupts. The first
 * failure ends the run, and everything after it is dropped.
 */
final class Destinations {
  /** Something to do with the buffer. */
  interface Step {
    void run(OutputBuffer buffer) throws IOException;
  }

  private final RunState state;
  private final OutputLocks locks;
  private final boolean capture;
  private final ReentrantLock lock = new ReentrantLock();

  @GuardedBy("lock")
  private final OutputBuffer buffer;

  @GuardedBy("lock")
  private boolean broken;

  /** The write that is under way. */
  private volatile BlockedScope writing = BlockedScope.NONE;

  Destinations(OutputBuffer buffer, boolean capture, RunState state, OutputLocks locks) {
    this.buffer = buffer;
    this.capture = capture;
    this.state = state;
    this.locks = locks;
  }

  void flush(@Nullable Scope owner) {
    write(owner, OutputBuffer::flush);
  }

  /** Takes a step for the job with this scope, or for none. */
  void write(@Nullable Scope owner, Step step) {
    locks.lock(lock, owner);
    try (BlockedScope blocked = locks.writing(owner)) {
      writing = blocked;
      Throwable failure = broken ? null : undisturbed(step);
      if (failure != null) {
        broken = true;
        state.fail(failure, Failures.NO_INPUT);
      }
    } finally {
      writing = BlockedScope.NONE;
      lock.unlock();
    }
  }

  /**
   * Returns the step's failure. A pending interrupt is set aside, since it would close a channel.
   * So is the capture, for a destination that itself prints on {@code System.out}.
   */
  @GuardedBy("lock")
  private @Nullable Throwable undisturbed(Step step) {
    boolean interrupted = Thread.interrupted();
    Capture.Streams captured = capture ? Capture.current() : null;
    try {
      if (captured != null) {
        Capture.redirect(null);
      }
      step.run(buffer);
      return null;
    } catch (IOException e) {
      String name = buffer.lastChannel() == Channel.STDERR ? "stderr" : "stdout";
      String reason = requireNonNullElse(e.getMessage(), e.toString());
      return new UncheckedIOException("cannot write to " + name + ": " + reason, e);
    } catch (RuntimeException | Error e) {
      return e;
    } finally {
      if (captured != null) {
        Capture.redirect(captured);
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Called when the run has ended, so that a write that is stalled does not outlast a cancel. */
  void interruptWriter() {
    writing.sendHeldInterrupt();
  }
}
