package dev.inturn.engine.pull;

import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.ActiveTasks;
import dev.inturn.engine.state.RunState;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An earlier stage as the source of a run. Whoever reads for that run is the stage's consumer. The
 * stage shares the run's record of failures, is cancelled as soon as any of the run is, and is
 * closed only with the run.
 */
public final class Upstream<T extends @Nullable Object> extends Source<T> {
  private final RunState downstream;
  private final PullRun<?, T> stage;

  /** The results that were handed on and that no job has been given, if the stage discards. */
  private final @Nullable Map<Long, List<T>> unstarted;

  // Used by the reader only.
  private long handedOn;
  private PullRun.Step step = PullRun.Step.NOT_YET;

  private Upstream(Pipeline<?, T> pipeline, RunState downstream, boolean onCallerThread) {
    this.downstream = downstream;
    try (Assignment assignment = Assignment.ofCallback(downstream.nesting)) {
      stage = new PullRun<>(pipeline, false, downstream, onCallerThread);
      assignment.detach();
    }
    downstream.nesting.alsoNeeds(stage.state.nesting);
    unstarted = pipeline.values().cleanup() == null ? null : new ConcurrentSkipListMap<>();
    downstream.tasks.enter(new Link());
  }

  @SuppressWarnings("unchecked") // Its results are only read, and given back to its own hook.
  public static <T extends @Nullable Object> Source.Factory<T> of(Pipeline<?, ? extends T> stage) {
    return new Factory<>() {
      @Override
      public Source<T> open(RunState run, boolean onCallerThread) {
        return new Upstream<>((Pipeline<?, T>) stage, run, onCallerThread);
      }

      @Override
      public EarlierStages earlier() {
        return new EarlierStages(stage.readsOnCallerThread(), stage.signals());
      }

      @Override
      public boolean isPublished() {
        return stage.source().isPublished();
      }
    };
  }

  /** Cancels the stage as soon as any job of the run is cancelled. */
  private final class Link extends ActiveTasks.Member {
    @Override
    protected long index() {
      return Scope.NO_JOB;
    }

    @Override
    protected void cancelAfter(long lastWanted) {
      try {
        stage.state.abort(null);
      } finally {
        downstream.tasks.leave(this);
      }
    }
  }

  @Override
  Context captureContext() {
    return stage.captureContext();
  }

  @Override
  void start() throws InterruptedException {
    stage.start();
  }

  @Override
  boolean isForeign() {
    return false;
  }

  @Override
  boolean isReady() throws InterruptedException {
    if (step == PullRun.Step.NOT_YET) {
      step = stage.poll();
    }
    return step != PullRun.Step.NOT_YET;
  }

  @Override
  boolean readOne() throws InterruptedException {
    stage.feed.refill();
    return stage.feed.readOne();
  }

  @Override
  boolean prepareToSleep(boolean hasRoom) {
    return hasRoom
        ? step == PullRun.Step.NOT_YET && stage.prepareToSleep()
        : !stage.feed.needsConsumer();
  }

  @Override
  boolean readNext(Consumer<T> into) throws InterruptedException {
    boolean more = step == PullRun.Step.NOT_YET ? stage.advance() : step == PullRun.Step.RESULT;
    step = PullRun.Step.NOT_YET;
    if (more) {
      into.accept(handOn());
    } else if (downstream.isOpen()) {
      Throwables.rethrowIfAny(stage.state.failures.cause());
    }
    return more;
  }

  private T handOn() {
    T result = stage.value();
    if (unstarted != null) {
      unstarted.put(handedOn++, Collections.singletonList(result));
    }
    return result;
  }

  @Override
  void started(long position) {
    if (unstarted != null) {
      unstarted.remove(position);
    }
  }

  @Override
  void skipped(long position) {
    List<T> result = unstarted == null ? null : unstarted.remove(position);
    if (result != null) {
      stage.discardValue(result.get(0));
    }
  }

  @Override
  void close() {
    if (step == PullRun.Step.RESULT) {
      handOn();
    }
    if (unstarted != null) {
      unstarted.values().forEach(result -> stage.discardValue(result.get(0)));
      unstarted.clear();
    }
    stage.close();
    Throwables.rethrowIfAny(downstream.failures.unnoticedCleanUp());
  }
}
