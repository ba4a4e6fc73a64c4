package dev.inturn.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.WakeupException;

/** The client, and the calls of it that need care. Only {@link #wake} is for other threads. */
final class Poller {
  private enum State {
    AWAKE,
    POLLING,
    /** There is news, so the next poll must not wait. */
    WOKEN
  }

  /** A new topic takes a moment to reach every broker. */
  private static final Duration TOPIC_DELAY = Duration.ofSeconds(2);

  private static final Duration FIRST_TRY = Duration.ofMillis(250);
  private static final long RETRY_MILLIS = 100;

  final Consumer<byte[], byte[]> consumer;
  private final ConsumerSettings settings;
  private final AtomicReference<State> state = new AtomicReference<>(State.AWAKE);

  Poller(ConsumerSettings settings) {
    this.settings = settings;
    consumer = new KafkaConsumer<>(settings.config());
  }

  /**
   * Waits until the topic is known, or the call is {@code ending}. A consumer would wait for ever,
   * without a word, for a broker or a topic that is not there.
   */
  void awaitTopic(String topic, BooleanSupplier ending) throws InterruptedException {
    Countdown connecting = new Countdown(settings.connectTime());
    Countdown appearing = null;
    for (int tries = 1; !ending.getAsBoolean(); tries++) {
      try {
        if (!consumer.partitionsFor(topic, FIRST_TRY.multipliedBy(Math.min(tries, 6))).isEmpty()) {
          return;
        }
        appearing = appearing == null ? new Countdown(TOPIC_DELAY) : appearing;
        if (appearing.isOver()) {
          throw new UnknownTopicOrPartitionException(
              "the topic " + topic + " does not exist at " + settings.servers());
        }
        Thread.sleep(RETRY_MILLIS);
      } catch (TimeoutException e) {
        if (connecting.isOver()) {
          throw new TimeoutException(
              "no broker at "
                  + settings.servers()
                  + " has answered within "
                  + settings.connectTime().toMillis()
                  + " ms",
              e);
        }
      }
    }
  }

  /**
   * The client is woken only during a poll. Woken before, it would skip the poll and its duties.
   */
  void wake() {
    if (state.getAndSet(State.WOKEN) == State.POLLING) {
      consumer.wakeup();
    }
  }

  ConsumerRecords<byte[], byte[]> poll(Duration most) {
    boolean waits = !most.isZero() && state.compareAndSet(State.AWAKE, State.POLLING);
    try {
      return consumer.poll(waits ? most : Duration.ZERO);
    } catch (WakeupException e) {
      return ConsumerRecords.empty();
    } finally {
      state.set(State.AWAKE);
    }
  }

  /** Lets the client fetch only for the partitions that have submitted all their records. */
  void pauseWhereRecordsWait(Collection<Partition> partitions) {
    List<TopicPartition> pause = new ArrayList<>();
    List<TopicPartition> resume = new ArrayList<>();
    for (Partition partition : partitions) {
      if (partition.paused != partition.ledger.hasWaiting()) {
        partition.paused = !partition.paused;
        (partition.paused ? pause : resume).add(partition.id);
      }
    }
    consumer.pause(pause);
    consumer.resume(resume);
  }

  /** Lets an idle partition be committed where it began, and past the marks of transactions. */
  void notePositions(Collection<Partition> partitions) {
    for (Partition partition : partitions) {
      try {
        if (partition.ledger.isIdle()) {
          partition.ledger.idleAt(consumer.position(partition.id, Duration.ZERO));
        }
      } catch (TimeoutException | WakeupException ignored) {
        // The position is not known yet.
      }
    }
  }
}
