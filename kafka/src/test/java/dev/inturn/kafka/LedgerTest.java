package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class LedgerTest {
  private final Ledger ledger = new Ledger();

  private void fetch(long... offsets) {
    ledger.fetched(
        LongStream.of(offsets)
            .mapToObj(offset -> new ConsumerRecord<byte[], byte[]>("t", 0, offset, null, null))
            .toList());
  }

  @Test
  void theSafeOffsetIsThatOfTheFirstRecordThatIsNotDoneAcrossGaps() {
    assertThat(ledger.uncommitted(9)).isNull();
    fetch(5, 9, 20);
    assertThat(ledger.safeOffset()).isEqualTo(5);
    ledger.submitNext();
    ledger.submitNext();
    ledger.endTurn(List.of());
    assertThat(ledger.safeOffset()).isEqualTo(9);
    assertThat(ledger.inTurn(2)).isNull();
    ledger.endTurn(List.of());
    assertThat(ledger.safeOffset()).isEqualTo(20);
    ledger.submitNext();
    ledger.endTurn(List.of());
    assertThat(ledger.safeOffset()).isEqualTo(21);
    ledger.committed(ledger.uncommitted(9));
    assertThat(ledger.uncommitted(9)).isNull();
  }

  @Test
  void outputHoldsItsPlaceUntilTheCommitThatCoversIt() {
    List<ProducerRecord<byte[], byte[]>> first = List.of(new ProducerRecord<>("first", null));
    List<ProducerRecord<byte[], byte[]>> second = List.of(new ProducerRecord<>("second", null));
    fetch(0, 1);
    ledger.submitNext();
    ledger.submitNext();
    ledger.endTurn(first);
    Ledger.Progress progress = ledger.uncommitted(9);
    ledger.endTurn(second);
    assertThat(ledger.countHeld()).isEqualTo(2);
    assertThat(ledger.uncommitted(1).next().offset()).isEqualTo(1);
    assertThat(ledger.outputOf(ledger.uncommitted(1))).isEqualTo(first);
    assertThat(ledger.outputOf(progress)).isEqualTo(first);
    ledger.committed(progress);
    assertThat(ledger.uncommitted(0)).isNull();
    assertThat(ledger.countHeld()).isEqualTo(1);
    assertThat(ledger.outputOf(ledger.uncommitted(9))).isEqualTo(second);
  }

  @Test
  void aTurnBetweenTheCountAndTheSleepIsNotMissed() {
    fetch(0, 1);
    ledger.submitNext();
    ledger.submitNext();
    ledger.countHeld();
    assertThat(ledger.endTurn(List.of())).isFalse();
    assertThat(ledger.awaitRoom()).isFalse();
    ledger.countHeld();
    assertThat(ledger.awaitRoom()).isTrue();
    assertThat(ledger.endTurn(List.of())).isTrue();
  }
}
