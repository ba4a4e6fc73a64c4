package dev.inturn.kafka;

import dev.inturn.Action;
import dev.inturn.DeadlineExceededException;
import dev.inturn.JobSettings;
import dev.inturn.Jobs;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * One member of a group, for one call. The calling thread goes round a loop: it submits what there
 * is room for, commits, and polls. It never waits for a job, except while partitions are revoked.
 *
 * <p>The loop goes on after the end has begun, so that the member stays in its group until the jobs
 * have ended and their offsets are committed.
 */
final class Member {
  /** How soon a signal or a deadline is noticed. */
  private static final Duration POLL_TIME = Duration.ofMillis(100);

  private static final Duration SHORT_WAIT = Duration.ofMillis(10);
  private static final Duration LAST_COMMIT_TIME = Duration.ofSeconds(5);
  private static final Duration COMMIT_TRY = Duration.ofSeconds(1);
  private static final Duration CLOSE_TIME = Duration.ofSeconds(2);

  private final JobSettings jobs;
  private final ConsumerSettings settings;
  private final Committer.Factory committers;
  private final Failures failures = new Failures();
  private final Poller poller;
  private final Partitions partitions;
  private final @Nullable Countdown deadline;

  private Countdown untilCommit = new Countdown(Duration.ZERO);

  /** How partitions are told to end. Null until the end has begun. */
  private java.util.function.@Nullable Consumer<Partition> ending;

  private boolean cancelled;

  /** What a callback of the client has caught. The client would wrap it, or only log it. */
  private @Nullable Throwable ofCallback;

  Member(Jobs jobs, ConsumerSettings settings, Work<?, ?> work, Committer.Factory committers) {
    this.jobs = jobs.settings();
    this.settings = settings;
    this.committers = committers;
    deadline = this.jobs.deadline().map(Countdown::new).orElse(null);
    poller = new Poller(settings);
    partitions = new Partitions(jobs, settings.grace(), work, poller::wake, failures);
  }

  /** Throws the call's failure as it is, undeclared. */
  void consume(List<String> topics) throws InterruptedException {
    try {
      for (String topic : topics) {
        poller.awaitTopic(topic, this::isEnding);
      }
      if (!isEnding()) {
        try (Committer committer = committers.create(poller.consumer, poller::wake)) {
          subscribeAndRun(topics, committer);
        }
      }
    } catch (Throwable t) {
      fail(t);
    }
    try {
      poller.consumer.close(CloseOptions.timeout(CLOSE_TIME));
    } catch (RuntimeException e) {
      Failures.LOG.log(System.Logger.Level.WARNING, "the consumer was not closed cleanly", e);
    }
    failures.throwIfAny();
  }

  private void subscribeAndRun(List<String> topics, Committer committer) {
    try {
      poller.consumer.subscribe(topics, new Rebalances(committer));
      while (!isEnding() || partitions.stillEnding() != null) {
        poll(workOnce(committer) ? (ending == null ? POLL_TIME : SHORT_WAIT) : Duration.ZERO);
      }
      // During a rebalance, a commit is refused until a poll has finished that.
      commitLast(committer, partitions::assigned, LAST_COMMIT_TIME, () -> poll(SHORT_WAIT));
    } catch (Throwable t) {
      fail(t);
      windDown(committer);
    } finally {
      partitions.remove(List.copyOf(partitions.assigned()));
    }
  }

  /** Returns whether the next poll may wait. */
  private boolean workOnce(Committer committer) {
    boolean due = untilCommit.isOver();
    if (due) {
      poller.notePositions(partitions.assigned());
      untilCommit = new Countdown(settings.commitInterval());
    }
    committer.advance(partitions.assigned(), due);
    return partitions.submit();
  }

  private void poll(Duration most) {
    poller.pauseWhereRecordsWait(partitions.assigned());
    partitions.fetched(poller.poll(most));
    if (ofCallback != null) {
      throw Failures.rethrow(ofCallback);
    }
  }

  /** Begins the end if there is a reason, and returns whether it has begun. */
  private boolean isEnding() {
    partitions.stillEnding();
    if (!cancelled && deadline != null && deadline.isOver()) {
      failures.add(new DeadlineExceededException(jobs.deadline().orElseThrow()));
      cancel();
    } else if (ending == null && jobs.isStopped()) {
      end(Partition::finish);
    } else if (ending == null
        && (failures.any() || partitions.assigned().stream().anyMatch(Partition::hasBrokenOff))) {
      end(jobs.failsFast() ? Partition::cancel : Partition::stop);
    }
    return ending != null;
  }

  private void end(java.util.function.Consumer<Partition> how) {
    ending = how;
    partitions.end(partitions.assigned(), how);
  }

  private void cancel() {
    cancelled = true;
    ending = Partition::cancel;
    partitions.cancelAll();
  }

  /** The client reports an interrupt with an exception of its own, and sets the flag again. */
  private void fail(Throwable thrown) {
    boolean interrupted = Thread.interrupted() || thrown instanceof InterruptException;
    failures.add(interrupted && !(thrown instanceof Error) ? new InterruptedException() : thrown);
  }

  /** Ends without polling, after an interrupt or a failure of a client. */
  private void windDown(Committer committer) {
    cancel();
    for (Partition next = partitions.stillEnding(); next != null; next = partitions.stillEnding()) {
      try {
        next.awaitEnd(0);
      } catch (InterruptedException e) {
        failures.add(e);
      }
    }
    try {
      commitLast(
          committer, partitions::assigned, COMMIT_TRY, () -> Thread.sleep(SHORT_WAIT.toMillis()));
    } catch (Throwable t) {
      fail(t);
    }
  }

  /**
   * Tries for so long to commit partitions that are being given up. A poll may change which those
   * are.
   */
  private void commitLast(
      Committer committer,
      Supplier<Collection<Partition>> some,
      Duration most,
      Action<RuntimeException> betweenTries)
      throws InterruptedException {
    poller.notePositions(some.get());
    for (Countdown time = new Countdown(most); ; betweenTries.run()) {
      committer.commitNow(some.get(), time.leftAtMost(COMMIT_TRY));
      Set<TopicPartition> left = Committer.offsetsOf(Committer.uncommitted(some.get())).keySet();
      if (left.isEmpty()) {
        return;
      } else if (time.isOver()) {
        Failures.LOG.log(
            System.Logger.Level.WARNING,
            () ->
                "the last offsets of "
                    + left
                    + " could not be committed, so records may run again");
        return;
      }
    }
  }

  /** The client calls these during a poll. */
  private final class Rebalances implements ConsumerRebalanceListener {
    private final Committer committer;

    Rebalances(Committer committer) {
      this.committer = committer;
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> ids) {
      guarded(
          () -> {
            ids.forEach(partitions::add);
            partitions.divideSlots();
            if (ending != null) {
              partitions.end(partitions.among(ids), ending);
            }
          });
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> ids) {
      List<Partition> revoked = partitions.among(ids);
      if (!revoked.isEmpty()) {
        guarded(() -> handOver(revoked));
      }
      onPartitionsLost(ids);
    }

    @Override
    public void onPartitionsLost(Collection<TopicPartition> ids) {
      List<Partition> lost = partitions.among(ids);
      guarded(() -> partitions.end(lost, Partition::cancel));
      partitions.remove(lost);
    }

    private void handOver(List<Partition> revoked) throws InterruptedException {
      partitions.end(revoked, Partition::stop);
      try {
        awaitJobs(revoked);
      } catch (InterruptedException e) {
        partitions.end(revoked, Partition::cancel);
        commit(revoked);
        throw e;
      }
      commit(revoked);
    }

    /**
     * They get their grace, and a moment to end. The other partitions go on with what they have.
     */
    private void awaitJobs(List<Partition> revoked) throws InterruptedException {
      Countdown time = new Countdown(settings.grace().plus(settings.grace().dividedBy(4)));
      for (Partition partition : revoked) {
        while (!partition.hasEnded() && !time.isOver()) {
          partition.awaitEnd(SHORT_WAIT.toMillis());
          isEnding();
          workOnce(committer);
        }
      }
    }

    private void commit(List<Partition> revoked) throws InterruptedException {
      Duration most = Collections.min(List.of(LAST_COMMIT_TIME, settings.grace().dividedBy(4)));
      commitLast(committer, () -> revoked, most, () -> Thread.sleep(SHORT_WAIT.toMillis()));
    }

    private void guarded(Action<?> callback) {
      try {
        callback.run();
      } catch (Throwable t) {
        ofCallback = ofCallback == null ? t : ofCallback;
      }
      poller.wake();
    }
  }
}
