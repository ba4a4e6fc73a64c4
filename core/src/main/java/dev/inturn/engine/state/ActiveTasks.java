package dev.inturn.engine.state;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Chain;
import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.base.WaitSet;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Everything that a run has going, so that all of it can be cancelled and waited for. Members are
 * cancelled outside the lock, since cancelling a future runs the user's code. Cancelling them all,
 * leaving and closing allocate nothing.
 */
public final class ActiveTasks {
  /** A thread, a future in flight or a job between two attempts. */
  public abstract static class Member extends Chain.Link<Member> {
    /** The member's own thread, if it has one. Set before that starts. */
    protected volatile @Nullable Thread thread;

    /** The index of the job in hand, or a negative number. */
    protected long index() {
      return -1;
    }

    /** Stops the job in hand, without waiting, if its index is above {@code lastWanted}. */
    protected void cancelAfter(long lastWanted) {}
  }

  private record Started(long index, Member member) {}

  private final WaitSet closers = new WaitSet();

  @GuardedBy("this")
  private final Chain<Member> active = new Chain<>();

  /** Members that have been told that the run has ended. */
  @GuardedBy("this")
  private final Chain<Member> cancelled = new Chain<>();

  /** Members that have left, and whose threads may not have ended yet. */
  @GuardedBy("this")
  private final Chain<Member> leaving = new Chain<>();

  /**
   * The jobs in hand, latest first, from the first cancel on. Each further cancel takes only those
   * that it concerns, so a run of failures from the last input to the first is not quadratic.
   */
  @GuardedBy("this")
  private @Nullable PriorityQueue<Started> byIndex;

  private volatile boolean closed;
  private volatile boolean heapWasFull;

  /** Adds the member, unless the run is closed. One with a job must then be begun. */
  public synchronized boolean enter(Member member) {
    if (!closed) {
      active.add(member);
    }
    return !closed;
  }

  /** Notes that a member has taken up a job after cancelling has begun. */
  synchronized void started(Member member, long index) {
    if (byIndex != null) {
      byIndex.add(new Started(index, member));
    }
  }

  /** Removes a member, if it is one. Its thread, if it has one, is about to end. */
  public void leave(Member member) {
    synchronized (this) {
      if (!active.remove(member) && !cancelled.remove(member)) {
        return;
      }
      aliveThread();
      if (member.thread != null) {
        leaving.add(member);
      }
      if (!active.isEmpty() || !cancelled.isEmpty()) {
        return;
      }
    }
    closers.wakeAll();
  }

  /** Returns a member that has had a job above this index. The caller must cancel that. */
  synchronized @Nullable Member nextAfter(long lastWanted) {
    if (byIndex == null) {
      byIndex = new PriorityQueue<>((one, other) -> Long.compare(other.index(), one.index()));
      for (Member member = active.first(); member != null; member = active.after(member)) {
        byIndex.add(new Started(member.index(), member));
      }
    }
    Started latest = byIndex.peek();
    return latest == null || latest.index() <= lastWanted ? null : byIndex.remove().member();
  }

  /** Returns a member that has not been told of the run's end. The caller must tell it. */
  synchronized @Nullable Member nextToCancel() {
    Member member = active.poll();
    if (member != null) {
      cancelled.add(member);
    }
    return member;
  }

  public boolean isClosed() {
    return closed;
  }

  /** After a full heap, closing must not wait for ever for a thread that the JDK has lost. */
  void noteFullHeap() {
    heapWasFull = true;
    closers.wakeAll();
  }

  boolean heapWasFull() {
    return heapWasFull;
  }

  /** Waits, through interrupts, until every member and its thread is gone, and admits no more. */
  void close() {
    long began = System.nanoTime();
    boolean interrupted = false;
    WaitSet.Waiter waiter = closers.add();
    for (long left = patienceLeft(began); !tryClose(left <= 0); left = patienceLeft(began)) {
      interrupted |= Thread.interrupted();
      Parking.once(this, left);
    }
    closers.remove(waiter);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    for (Thread thread = aliveThread(); thread != null && !heapWasFull; thread = aliveThread()) {
      Threads.join(thread, 0);
    }
  }

  private long patienceLeft(long began) {
    return heapWasFull ? HeapReserve.GRACE_NANOS - (System.nanoTime() - began) : Limits.UNBOUNDED;
  }

  private synchronized boolean tryClose(boolean regardless) {
    if (regardless || (active.isEmpty() && cancelled.isEmpty())) {
      closed = true;
      byIndex = null;
    }
    return closed;
  }

  /** Forgets the threads that have ended, up to the first that has not, and returns that. */
  private synchronized @Nullable Thread aliveThread() {
    for (Member gone = leaving.first(); gone != null; gone = leaving.first()) {
      Thread thread = gone.thread;
      if (thread != null && thread.isAlive()) {
        return thread;
      }
      leaving.remove(gone);
    }
    return null;
  }
}
