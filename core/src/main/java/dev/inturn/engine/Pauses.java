package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The slots of jobs that pause until earlier jobs have got further. An earlier job that backs off
 * has no slot, and paused jobs could fill them all. So its retry runs as a guest in the slot of a
 * later, paused job, which goes on only when the guest has left. A guest is always earlier than its
 * host, so no wait is circular.
 */
final class Pauses<T extends @Nullable Object> {
  private final Run<T> run;
  private final ReentrantLock lock = new ReentrantLock();

  /** Paused jobs without a guest. Guarded by lock. */
  private final List<Host> vacant = new ArrayList<>(0);

  Pauses(Run<T> run) {
    this.run = run;
  }

  Loan lendSlot(long index) {
    if (run.settings.retry == null) {
      return Loan.NONE;
    }
    Host host = new Host(index);
    host.vacate();
    return host;
  }

  /** Starts the retries that are due and have a later job to stay with. */
  void seatRetries() {
    for (Guest guest = nextGuest(); guest != null; guest = nextGuest()) {
      if (!run.spawn(guest)) {
        guest.host.vacate();
      }
    }
  }

  private @Nullable Guest nextGuest() {
    lock.lock();
    try {
      Host latest = null;
      for (Host host : vacant) {
        latest = latest == null || host.index > latest.index ? host : latest;
      }
      if (latest == null) {
        return null;
      }
      Entry<T> due = run.claimResumedBefore(latest.index);
      if (due == null) {
        return null;
      }
      vacant.remove(latest);
      latest.occupied = true;
      return new Guest(latest, due);
    } finally {
      lock.unlock();
    }
  }

  private final class Host implements Loan {
    final long index;
    private final Condition left = lock.newCondition();

    // Guarded by lock.
    boolean occupied;
    private boolean closed;

    Host(long index) {
      this.index = index;
    }

    void vacate() {
      lock.lock();
      try {
        occupied = false;
        left.signal();
        if (!closed) {
          vacant.add(this);
        }
      } finally {
        lock.unlock();
      }
      seatRetries();
    }

    /** An interrupted job does not wait, so that cancelling it never depends on its guest. */
    @Override
    public void close() {
      lock.lock();
      try {
        closed = true;
        vacant.remove(this);
        while (occupied) {
          left.await();
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } finally {
        lock.unlock();
      }
    }
  }

  private final class Guest extends Occupant {
    final Host host;
    private final Entry<T> entry;

    Guest(Host host, Entry<T> entry) {
      super(run);
      this.host = host;
      this.entry = entry;
    }

    @Override
    void work() {
      try {
        new Attempt<>(run, entry, requireNonNull(entry.detail)).runOn(this);
      } finally {
        host.vacate();
      }
      run.crew.callIfNeeded();
    }
  }
}
