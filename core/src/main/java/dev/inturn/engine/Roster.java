package dev.inturn.engine;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Everything that a run has going, so that all of it can be cancelled and waited for. */
final class Roster {
  /** A thread, a stage in flight or a pending retry. */
  abstract static class Member {
    // Guarded by the roster's lock.
    private @Nullable Member previous;
    private @Nullable Member next;

    /** Stops the job in hand, without waiting, if its index is above {@code lastWanted}. */
    abstract void cancelAfter(long lastWanted);
  }

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition emptied = lock.newCondition();

  // All guarded by lock.
  private @Nullable Member first;
  private volatile boolean closed;

  /** Threads that have left and may not have ended yet. */
  private final ArrayDeque<Thread> leaving = new ArrayDeque<>(0);

  /** Adds the member, unless the roster is closed. */
  boolean enter(Member member) {
    lock.lock();
    try {
      if (closed) {
        return false;
      }
      member.next = first;
      if (first != null) {
        first.previous = member;
      }
      first = member;
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Removes a member that entered. Its thread, if it has one, is about to end. */
  void leave(Member member, @Nullable Thread thread) {
    lock.lock();
    try {
      Member previous = member.previous;
      Member next = member.next;
      if (previous == null) {
        first = next;
      } else {
        previous.next = next;
      }
      if (next != null) {
        next.previous = previous;
      }
      member.previous = null;
      member.next = null;
      if (first == null) {
        emptied.signalAll();
      }
      while (!leaving.isEmpty() && !leaving.element().isAlive()) {
        leaving.remove();
      }
      if (thread != null) {
        leaving.add(thread);
      }
    } finally {
      lock.unlock();
    }
  }

  void cancelAfter(long lastWanted) {
    List<Member> members = new ArrayList<>();
    lock.lock();
    try {
      for (Member member = first; member != null; member = member.next) {
        members.add(member);
      }
    } finally {
      lock.unlock();
    }
    // Outside the lock: cancelling a future runs the user's code.
    for (Member member : members) {
      member.cancelAfter(lastWanted);
    }
  }

  boolean isClosed() {
    return closed;
  }

  /** Waits, through interrupts, until every member and its thread is gone, and admits no more. */
  void close() {
    List<Thread> threads;
    lock.lock();
    try {
      while (first != null) {
        emptied.awaitUninterruptibly();
      }
      closed = true;
      threads = new ArrayList<>(leaving);
    } finally {
      lock.unlock();
    }
    for (Thread thread : threads) {
      Threads.join(thread, 0);
    }
  }
}
