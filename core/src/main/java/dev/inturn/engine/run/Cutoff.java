package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.state.RunState;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a stop cuts the jobs of a first stage: after the last one that has started. A start
 * and the stop exclude each other, so no job that has started is above the cut.
 */
public final class Cutoff {
  /** Stands for a job that has started. */
  private static final Object STARTED = new Object();

  private final RunState state;

  /** The jobs that have not had their turn, by index. */
  @GuardedBy("this")
  private final TreeMap<Long, @Nullable Object> withoutTurn = new TreeMap<>();

  /** The jobs before the cut that were left out, and never called. */
  @GuardedBy("this")
  private final TreeMap<Long, @Nullable Object> handedBack = new TreeMap<>();

  @GuardedBy("this")
  private long lastStarted = -1;

  /** Written under the lock. */
  private volatile boolean stopped;

  Cutoff(RunState state) {
    this.state = state;
  }

  synchronized void added(long index, @Nullable Object job) {
    withoutTurn.put(index, job);
  }

  /** Returns whether the job is wanted. If so, it counts as started. */
  synchronized boolean tryStart(long index) {
    // Runs are told one by one, and the stop of another may have freed this job's permits.
    if (requireNonNull(state.stopping).isSignalled()) {
      stop();
    }
    boolean wanted = state.wants(index);
    if (wanted) {
      withoutTurn.replace(index, STARTED);
      lastStarted = Math.max(lastStarted, index);
    }
    return wanted;
  }

  synchronized void handBack(long index, @Nullable Object job) {
    handedBack.put(index, job);
  }

  public synchronized void hadTurn(long index) {
    withoutTurn.remove(index);
  }

  synchronized void stop() {
    // First, so that whoever finds the run no longer open also finds out why.
    stopped = true;
    state.startNothingAfter(lastStarted);
  }

  public boolean isStopped() {
    return stopped;
  }

  /** Whether the stage is stopped, and every job before the cut has had its turn. */
  public boolean isReached() {
    if (!stopped) {
      return false;
    }
    synchronized (this) {
      return withoutTurn.floorKey(lastStarted) == null;
    }
  }

  /** Returns the jobs that have not started and never will, in order. */
  public synchronized List<@Nullable Object> unstarted() {
    TreeMap<Long, @Nullable Object> jobs =
        new TreeMap<>(withoutTurn.tailMap(state.lastWanted(), false));
    jobs.values().removeIf(job -> job == STARTED);
    jobs.putAll(handedBack);
    return new ArrayList<>(jobs.values());
  }
}
