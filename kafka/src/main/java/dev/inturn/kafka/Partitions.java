package dev.inturn.kafka;

import static java.util.Objects.requireNonNull;

import dev.inturn.JobSettings;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The partitions of one member, which share its slots and its window. For the polling thread. */
final class Partitions {
  private final Jobs jobs;
  private final int window;
  private final Duration grace;
  private final Work<?, ?> work;
  private final Runnable wake;
  private final Failures failures;

  /** Null if any number of jobs may run. */
  private final @Nullable Limiter slots;

  private final Map<TopicPartition, Partition> assigned = new LinkedHashMap<>();
  private final Map<TopicPartition, Limiter> slotsOfEach = new HashMap<>();

  /** Those that were told to end, assigned or not, until their jobs have. */
  private final Set<Partition> ending = new LinkedHashSet<>();

  /**
   * Where the next round of submitting begins, so that the partitions take turns at being first.
   */
  private int rotation;

  Partitions(Jobs jobs, Duration grace, Work<?, ?> work, Runnable wake, Failures failures) {
    JobSettings settings = jobs.settings();
    this.slots = settings.atMost().isPresent() ? Limiter.of(settings.atMost().getAsInt()) : null;
    this.jobs = slots == null ? jobs : jobs.limiter(slots);
    this.window = settings.window().orElseThrow();
    this.grace = grace;
    this.work = work;
    this.wake = wake;
    this.failures = failures;
  }

  Collection<Partition> assigned() {
    return assigned.values();
  }

  List<Partition> among(Collection<TopicPartition> ids) {
    return ids.stream().filter(assigned::containsKey).map(assigned::get).toList();
  }

  void add(TopicPartition id) {
    Jobs own =
        slots == null ? jobs : jobs.limiter(slotsOfEach.computeIfAbsent(id, same -> Limiter.of(1)));
    assigned.computeIfAbsent(id, same -> new Partition(id, own, grace, work, wake));
  }

  /** Called after partitions were added or removed. */
  void divideSlots() {
    if (slots != null) {
      int most = Shares.slotsOfOne(slots.permits(), assigned.size());
      slotsOfEach.values().forEach(limiter -> limiter.resize(most));
    }
  }

  /** Forgets partitions that have been told to end. */
  void remove(List<Partition> gone) {
    for (Partition partition : gone) {
      assigned.remove(partition.id);
      slotsOfEach.remove(partition.id);
    }
    divideSlots();
  }

  /** Tells these partitions to end, in the way that {@code how} does. */
  void end(Collection<Partition> some, Consumer<Partition> how) {
    for (Partition partition : some) {
      if (!partition.hasEnded() || ending.contains(partition)) {
        how.accept(partition);
        ending.add(partition);
      }
    }
  }

  void cancelAll() {
    end(List.copyOf(ending), Partition::cancel);
    end(assigned(), Partition::cancel);
  }

  /** Takes in the failures of the partitions that have ended. Returns one that has not, if any. */
  @Nullable Partition stillEnding() {
    for (Iterator<Partition> all = ending.iterator(); all.hasNext(); ) {
      Partition partition = all.next();
      if (partition.hasEnded()) {
        all.remove();
        Throwable failure = partition.failure();
        if (failure != null) {
          failures.add(failure, partition.id, partition.ledger.safeOffset());
        }
      }
    }
    return ending.isEmpty() ? null : ending.iterator().next();
  }

  void fetched(ConsumerRecords<byte[], byte[]> records) {
    for (TopicPartition id : records.partitions()) {
      requireNonNull(assigned.get(id)).ledger.fetched(records.records(id));
    }
  }

  /**
   * Submits the waiting records that there is room for. Returns whether the polling thread may then
   * sleep. If so, it is woken when there is room for more.
   */
  boolean submit() {
    List<Partition> all = new ArrayList<>(assigned.values());
    Collections.rotate(all, rotation++);
    int[] held = all.stream().mapToInt(partition -> partition.ledger.countHeld()).toArray();
    Shares shares = new Shares(window, slots == null ? 0 : slots.permits(), held);
    boolean anyLeft = false;
    for (int i = 0; i < held.length; i++) {
      Partition partition = all.get(i);
      if (partition.wantsRoom() && !hasEarlierJobs(partition)) {
        shares.change(held[i], held[i] + partition.submit(shares.roomFor(held[i])));
        anyLeft |= partition.wantsRoom();
      }
    }
    return !anyLeft || all.stream().allMatch(partition -> partition.ledger.awaitRoom());
  }

  /** A job from an earlier assignment may have ignored its interrupt, and still have its key. */
  private boolean hasEarlierJobs(Partition partition) {
    return !ending.isEmpty()
        && ending.stream().anyMatch(earlier -> earlier.id.equals(partition.id));
  }
}
