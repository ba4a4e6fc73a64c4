package dev.inturn.engine.schedule;

import dev.inturn.engine.config.Context;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A scheduler that starts no thread. It counts the calls, and a test plays the workers. */
final class BareScheduler implements Scheduler.Run<Integer> {
  final AtomicInteger calls = new AtomicInteger();
  final Window<Integer> window = new Window<>(Window.Order.INPUT);
  final Scheduler<Integer> scheduler;
  final Slots slots;
  long lastWanted = Long.MAX_VALUE;

  boolean canStart = true;
  long claimed = -1;

  /** The indexes of the kept jobs that it has finished. */
  final List<Long> kept = new ArrayList<>();

  BareScheduler(int size, PermitSet limiters) {
    this(size, limiters, 0, false);
  }

  BareScheduler(int size, PermitSet limiters, long weightBudget, boolean oneWorker) {
    this(new Scheduler.Terms(size, limiters, true, weightBudget, oneWorker, false));
  }

  BareScheduler(Scheduler.Terms terms) {
    scheduler = new Scheduler<>(window, terms, this);
    slots = scheduler.slots;
  }

  void add(Object key) {
    scheduler.append(new Entry<>(0, false, Entry.keysOf(key), Context.EMPTY));
    scheduler.inputsAdded();
  }

  Entry<Integer> claim() {
    return scheduler.claim(new Window.Claim());
  }

  /** As a worker that was called: it begins a job, or else gives its slot back. */
  Entry<Integer> arrive() {
    Entry<Integer> job = claim();
    slots.giveBack(job == null ? Slots.CALLED : Slots.ON_ITS_WAY);
    return job;
  }

  @Override
  public long lastWanted() {
    return lastWanted;
  }

  @Override
  public void claimed(long index) {
    claimed = index;
  }

  @Override
  public void finishKept(Entry<Integer> job) {
    kept.add(job.index());
  }

  @Override
  public boolean start() {
    calls.incrementAndGet();
    lastWanted = canStart ? lastWanted : -1;
    return canStart;
  }

  @Override
  public boolean startUnderLock() {
    return start();
  }
}
