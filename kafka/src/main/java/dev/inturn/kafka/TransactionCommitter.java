package dev.inturn.kafka;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.WakeupException;

/**
 * Commits a pipe's output and offsets in one transaction at a time.
 *
 * <p>After any failure, one does not know whether the transaction has committed. So a new producer
 * is started, which settles it, and the committed offsets then tell. The ledgers have kept the
 * output, so it can be sent again without running a job twice. A member that has lost a partition
 * cannot commit for it, because the broker checks its generation.
 */
final class TransactionCommitter implements Committer {

  private static final Duration LOOK_UP_TIME = Duration.ofSeconds(1);

  private final Consumer<byte[], byte[]> consumer;
  private final Recovery<Partition> recovery;
  private final Transactions transactions;

  /** What the producer does or did last: it starts, or it sends a transaction. */
  private CompletableFuture<?> step;

  private boolean sends;
  private boolean hasStarted;

  /** What the transaction covers that is under way, or in doubt. */
  private Map<Partition, Ledger.Progress> batch = Map.of();

  TransactionCommitter(
      Consumer<byte[], byte[]> consumer, ProducerSettings settings, Runnable wake) {
    this.consumer = consumer;
    recovery = new Recovery<>(() -> new Countdown(settings.patience()));
    transactions = new Transactions(settings, wake);
    step = transactions.start();
  }

  @Override
  public void advance(Collection<Partition> partitions, boolean due) {
    if (!step.isDone()) {
      return;
    }
    Throwable failure = step.handle((done, thrown) -> thrown).join();
    if (failure != null) {
      recoverFrom(failure);
      return;
    } else if (sends) {
      Committer.markCommitted(batch);
      recovery.committed(
          batch.keySet(),
          (partition, owed) -> partition.hasEnded() || partition.ledger.committedOffset() >= owed);
      batch = Map.of();
      sends = false;
    }
    hasStarted = true;
    if ((batch.isEmpty() || settleDoubt()) && (due || isOutputInTheWay(partitions))) {
      send(partitions);
    }
  }

  /** Output counts against the window until it is committed. */
  private static boolean isOutputInTheWay(Collection<Partition> partitions) {
    return partitions.stream().anyMatch(Partition::wantsRoom)
        && partitions.stream().anyMatch(partition -> partition.ledger.hasUnsent());
  }

  private void send(Collection<Partition> partitions) {
    batch = Committer.uncommitted(partitions, recovery.mostRecords());
    if (batch.isEmpty()) {
      recovery.nothingIsLeft();
    } else {
      List<ProducerRecord<byte[], byte[]>> output = new ArrayList<>();
      batch.forEach((partition, progress) -> output.addAll(partition.ledger.outputOf(progress)));
      step = transactions.send(output, Committer.offsetsOf(batch), consumer.groupMetadata());
      sends = true;
    }
  }

  private void recoverFrom(Throwable failure) {

    boolean cannotStart = !hasStarted && !(failure instanceof RetriableException);
    if (cannotStart
        || recovery.isHopelessAfterFailure()
        || Failures.causes(failure).anyMatch(TransactionCommitter::lasts)) {
      throw Failures.rethrow(failure);
    }
    // A rebalance that overtakes a transaction is nothing unusual.
    boolean isUsual = Failures.causes(failure).anyMatch(CommitFailedException.class::isInstance);
    Failures.LOG.log(
        isUsual ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING,
        () -> "a transaction has failed, and is tried again: " + failure);
    if (sends) {
      Map<Partition, Long> offsets = new HashMap<>();
      batch.forEach((partition, progress) -> offsets.put(partition, progress.next().offset()));
      recovery.failed(offsets, batch.values().stream().mapToInt(Ledger.Progress::outputs).sum());
    }
    step = transactions.restart();
    sends = false;
  }

  private static boolean lasts(Throwable failure) {
    return failure instanceof InvalidConfigurationException
        || failure instanceof AuthenticationException
        || failure instanceof AuthorizationException
        || failure instanceof RecordTooLargeException
        || failure instanceof InvalidTimestampException
        || failure instanceof UnknownTopicOrPartitionException
        || failure instanceof FencedInstanceIdException
        || failure instanceof Error;
  }

  /** Returns whether it has found out what has become of the failed transaction. */
  private boolean settleDoubt() {
    Map<TopicPartition, OffsetAndMetadata> found;
    try {
      // The look-up waits for open transactions, and a partition's next owner may always have one.
      Set<TopicPartition> owned = new HashSet<>(consumer.assignment());
      owned.retainAll(Committer.offsetsOf(batch).keySet());
      found = consumer.committed(owned, LOOK_UP_TIME);
    } catch (RetriableException | WakeupException e) {
      return false;
    }
    batch.forEach(
        (partition, progress) -> {
          OffsetAndMetadata committed = found.get(partition.id);
          if (committed != null && committed.offset() == progress.next().offset()) {
            partition.ledger.committed(progress);
          }
        });
    batch = Map.of();
    return true;
  }

  @Override
  public void commitNow(Collection<Partition> partitions, Duration most)
      throws InterruptedException {
    advance(partitions, true);
    try {
      step.get(most.toNanos(), NANOSECONDS);
    } catch (ExecutionException | java.util.concurrent.TimeoutException ignored) {
      // The next line, or a later call, takes it up.
    }
    advance(List.of(), false);
  }

  @Override
  public void close() {
    transactions.close();
  }
}
