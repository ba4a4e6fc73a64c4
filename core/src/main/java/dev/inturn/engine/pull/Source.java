package dev.inturn.engine.pull;

import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Signal;
import dev.inturn.engine.state.RunState;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where the inputs of one run come from. */
public abstract class Source<T extends @Nullable Object> {
  /** The inputs of any number of runs. */
  public interface Factory<T extends @Nullable Object> {
    /** Makes the source for a run, on the thread that opens it. It reads nothing. */
    Source<T> open(RunState run, boolean onCallerThread);

    /** Returns null unless the inputs are the results of a stage. */
    default @Nullable EarlierStages earlier() {
      return null;
    }

    /** Whether the inputs come from a publisher, which chooses its own thread. */
    default boolean isPublished() {
      return false;
    }
  }

  /** The settings of the stages before a run that hold for the whole pipeline. */
  public record EarlierStages(boolean needCallerThread, List<Signal> signals) {}

  /** Returns the inputs if reading them cannot block, so that they need no thread of their own. */
  @Nullable Iterable<?> inMemory() {
    return null;
  }

  /** Called on the thread that opens the run. Returns the context of the earlier stages. */
  Context captureContext() {
    return Context.EMPTY;
  }

  /** Called by the consumer before anything is read. */
  void start() throws InterruptedException {}

  /** Reads one input, and returns false at the end. */
  abstract boolean readNext(Consumer<T> into) throws Exception;

  /** Whether it is certain, without a read that could block, that no input is left. */
  boolean isAtEnd() {
    return false;
  }

  /** Reads on a thread of its own, until the inputs end or the inlet throws. */
  void readInto(Inlet<T> inlet) throws Exception {
    while (readNext(inlet)) {
      inlet.checkOpen();
    }
    inlet.end(null);
  }

  /** Whether {@link #readNext} would not wait. For a consumer that reads by itself. */
  boolean isReady() throws InterruptedException {
    return inMemory() != null;
  }

  /** Lets the earlier stages fill their windows. Returns whether one has read its source. */
  boolean readOne() throws InterruptedException {
    return false;
  }

  /** Returns whether that consumer may sleep. If so, it is woken when there is something to do. */
  boolean prepareToSleep(boolean hasRoom) {
    return !hasRoom;
  }

  /** Whether a read may block on something that only an interrupt, or not even that, can end. */
  boolean isForeign() {
    return true;
  }

  /** Called as a job is given the input at this position. */
  void started(long position) {}

  /** Called by the reader for an input that no job will be given, because its result was kept. */
  void skipped(long position) {}

  /** Called once, after the jobs have ended. The reader has too, unless it was abandoned. */
  void close() throws Exception {}
}
