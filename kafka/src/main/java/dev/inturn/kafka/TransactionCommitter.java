package dev.inturn.kafka;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
import org.jspecify.annotations.Nullable;

/**
 * Commits a pipe's output and offsets in one transaction at a time.
 *
 * <p>After any failure, one does not know whether the transaction has committed. So a new producer
 * is started, which settles it, and the committed offsets then tell. The ledgers have kept the
 * output, so it can be sent again without running a job twice. A member that has lost a partition
 * cannot commit for it, because the broker checks its generation.
 */
final class TransactionCommitter implements Committer {
  private static final System.Logger LOG = System.getLogger(KafkaJobs.class.getName());
  private static final Duration LOOK_UP_TIME = Duration.ofSeconds(1);

  private final Consumer<byte[], byte[]> consumer;
  private final Duration patience;
  private final Transactions transactions;

  /** What the producer does or did last: it starts, or it sends a transaction. */
  private CompletableFuture<?> step;

  private boolean sends;
  private boolean hasStarted;

  /**
   * For how many records a transaction has the output. It falls after a failure, since too much may
   * not be sent in time.
   */
  private int mostRecords = Integer.MAX_VALUE;

  /** What the transaction covers that is under way, or in doubt. */
  private Map<Partition, Ledger.Progress> batch = Map.of();

  /** Null unless what has failed is still to be committed. */
  private @Nullable Countdown untilGivingUp;

  /** The offsets of the first transaction that has failed, until they are committed. */
  private final Map<Partition, Long> owed = new HashMap<>();

  TransactionCommitter(
      Consumer<byte[], byte[]> consumer, ProducerSettings settings, Runnable wake) {
    this.consumer = consumer;
    patience = settings.patience();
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
      noteSuccess();
      batch = Map.of();
      sends = false;
      mostRecords = (int) Math.min(2L * mostRecords, Integer.MAX_VALUE);
    }
    hasStarted = true;
    if ((batch.isEmpty() || settleDoubt()) && (due || isOutputInTheWay(partitions))) {
      send(partitions);
    }
  }

  /** The success of other partitions does not make up for one that keeps failing. */
  private void noteSuccess() {
    boolean paysOff = batch.keySet().stream().anyMatch(owed::containsKey);
    owed.entrySet()
        .removeIf(
            one ->
                one.getKey().hasEnded() || one.getKey().ledger.committedOffset() >= one.getValue());
    if (paysOff || owed.isEmpty()) {
      untilGivingUp = null;
    }
  }

  /** Output counts against the window until it is committed. */
  private static boolean isOutputInTheWay(Collection<Partition> partitions) {
    return partitions.stream().anyMatch(Partition::wantsRoom)
        && partitions.stream().anyMatch(partition -> partition.ledger.hasUnsent());
  }

  private void send(Collection<Partition> partitions) {
    batch = Committer.uncommitted(partitions, mostRecords);
    if (batch.isEmpty()) {
      untilGivingUp = null;
      owed.clear();
    } else {
      List<ProducerRecord<byte[], byte[]>> output = new ArrayList<>();
      batch.forEach((partition, progress) -> output.addAll(partition.ledger.outputOf(progress)));
      step = transactions.send(output, Committer.offsetsOf(batch), consumer.groupMetadata());
      sends = true;
    }
  }

  private void recoverFrom(Throwable failure) {
    untilGivingUp = untilGivingUp == null ? new Countdown(patience) : untilGivingUp;
    boolean cannotStart = !hasStarted && !(failure instanceof RetriableException);
    if (cannotStart
        || untilGivingUp.isOver()
        || Failures.causes(failure).anyMatch(TransactionCommitter::lasts)) {
      throw Failures.rethrow(failure);
    }
    // A rebalance that overtakes a transaction is nothing unusual.
    boolean isUsual = Failures.causes(failure).anyMatch(CommitFailedException.class::isInstance);
    LOG.log(
        isUsual ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING,
        () -> "a transaction has failed, and is tried again: " + failure);
    if (sends && owed.isEmpty()) {
      batch.forEach((partition, progress) -> owed.put(partition, progress.next().offset()));
    }
    if (sends) {
      mostRecords =
          Math.max(1, batch.values().stream().mapToInt(Ledger.Progress::outputs).sum() / 4);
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
      found = consumer.committed(Committer.offsetsOf(batch).keySet(), LOOK_UP_TIME);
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
