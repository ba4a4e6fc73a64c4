package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.io.OrderedBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

final class OrderedBytesTest {
  @RegisterExtension final Audit audit = new Audit();
  private final OrderedBytes bytes = OrderedBytes.withBudget(4);
  private final InputStream in = bytes.inputStream();

  private Audit.Caller<Boolean> pausedWriteAt(long offset, byte... values) {
    Audit.Caller<Boolean> writer =
        Audit.call(
            () -> {
              bytes.writeAt(offset, values);
              return true;
            });
    writer.awaitBlocked();
    return writer;
  }

  @Test
  @Tag("slow")
  void randomPartsThatFailHalfWayAndAreRetriedArriveIntact() throws Exception {
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      byte[] whole = new byte[random.nextInt(seed % 2 == 0 ? 300 : 200_000)];
      random.nextBytes(whole);
      List<int[]> parts = new ArrayList<>();
      for (int at = 0; at < whole.length; at += parts.get(parts.size() - 1)[1]) {
        parts.add(
            new int[] {at, Math.min(whole.length - at, random.nextInt(whole.length / 8 + 2))});
      }
      OrderedBytes stream = OrderedBytes.withBudget(whole.length / 100 + 1 + random.nextInt(200));
      Duration delay = Duration.ofMillis(1);
      Jobs jobs =
          audit
              .watch(Jobs.atMost(1 + random.nextInt(4)))
              .limiter(audit.limiter(2))
              .retry(Retry.attempts(2).backoff(delay, delay));
      Set<Integer> failed = ConcurrentHashMap.newKeySet();
      Audit.Caller<byte[]> reader = Audit.call(stream.inputStream()::readAllBytes);
      jobs.forEach(
          parts,
          part -> {
            boolean fails = part[0] % 3 == 0 && failed.add(parts.indexOf(part));
            stream.writeAt(part[0], whole, part[0], fails ? part[1] / 2 : part[1]);
            if (fails) {
              throw new IOException();
            }
          });
      stream.finish(whole.length);
      assertThat(reader.result()).as("seed %d", seed).isEqualTo(whole);
    }
  }

  @Test
  void aReadReturnsThePrefixAtOnceAndLetsAPausedWriterGoOn() throws Exception {
    bytes.writeAt(0, new byte[] {0, 1});
    bytes.writeAt(3, new byte[] {3});
    Audit.Caller<Boolean> writer = pausedWriteAt(4, (byte) 4, (byte) 5);
    assertThat(in.read(new byte[9])).isEqualTo(2);
    assertThat(writer.result()).isTrue();
    assertThat(in.available()).isZero();
    bytes.writeAt(1, new byte[] {1, 2, 3});
    bytes.finish();
    assertThat(in.readAllBytes()).containsExactly(2, 3, 4, 5);
    assertThatThrownBy(() -> bytes.writeAt(6, new byte[1])).hasMessageContaining("after finish");
  }

  @Test
  void aWriteThatHasBegunOutlastsFinish() throws Exception {
    Audit.Caller<Boolean> writer = pausedWriteAt(0, new byte[50]);
    bytes.finish();
    assertThat(in.readAllBytes()).hasSize(50);
    assertThat(writer.result()).isTrue();
  }

  @Test
  void aGapFailsTheReaderAndThePausedWriters() throws Exception {
    bytes.writeAt(0, new byte[] {7});
    Audit.Caller<Boolean> writer = pausedWriteAt(100, (byte) 1);
    bytes.finish();
    assertThat(in.read()).isEqualTo(7);
    assertThatThrownBy(in::read).isInstanceOf(IOException.class).hasMessageContaining("offset 1 ");
    assertThat(writer.failure()).isInstanceOf(IOException.class);
  }

  @Test
  void aMissingEndIsAGap() throws Exception {
    bytes.writeAt(0, new byte[2]);
    bytes.finish(3);
    assertThatThrownBy(in::readAllBytes).hasMessageContaining("offset 2 of 3");
  }

  @Test
  void aLengthBelowWhatWasWrittenFailsTheStream() throws Exception {
    bytes.writeAt(0, new byte[2]);
    assertThatThrownBy(() -> bytes.finish(1)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(in::readAllBytes).isInstanceOf(IOException.class);
  }

  @Test
  void aFailureWakesTheReader() throws Exception {
    Audit.Caller<Integer> reader = Audit.call(in::read);
    reader.awaitBlocked();
    Exception cause = new Exception();
    bytes.fail(cause);
    assertThat(reader.failure()).isInstanceOf(IOException.class).hasCause(cause);
  }

  @Test
  void closingTheStreamFailsTheWriters() throws Exception {
    Audit.Caller<Boolean> writer = pausedWriteAt(9, (byte) 1);
    in.close();
    assertThat(writer.failure()).hasMessageContaining("reader has closed");
  }

  @Test
  void finishingWakesAReaderOfAnEmptyStream() throws Exception {
    Audit.Caller<Integer> reader = Audit.call(in::read);
    reader.awaitBlocked();
    bytes.finish();
    assertThat(reader.result()).isEqualTo(-1);
    assertThatThrownBy(() -> bytes.writeAt(0, new byte[1])).hasMessageContaining("after finish");
    assertThatThrownBy(() -> bytes.finish(1)).hasMessage("length must be 0, but is 1");
  }

  @Test
  void failingWakesAPausedWriter() throws Exception {
    Audit.Caller<Boolean> writer = pausedWriteAt(9, (byte) 1);
    IOException cause = new IOException();
    bytes.fail(cause);
    assertThat(writer.failure()).hasCause(cause);
  }

  @Test
  void aWriteThatWasInterruptedLeavesAGapRatherThanAWait() throws Exception {
    Audit.Caller<Boolean> writer = pausedWriteAt(0, new byte[6]);
    writer.thread().interrupt();
    assertThat(writer.failure()).isInstanceOf(InterruptedException.class);
    bytes.finish();
    assertThat(in.available()).isEqualTo(4);
    assertThat(in.readNBytes(4)).hasSize(4);
    assertThatThrownBy(in::read).hasMessageContaining("offset 4 of 6");
  }

  @Test
  void anInterruptedReaderKeepsTheFlag() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(in::read).isInstanceOf(InterruptedIOException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void badNumbersAreRefusedByName() {
    assertThatThrownBy(() -> OrderedBytes.withBudget(0)).hasMessageContainingAll("budget", "0");
    assertThatThrownBy(() -> bytes.writeAt(-1, new byte[2]))
        .hasMessageContainingAll("offset", "-1");
    assertThatThrownBy(() -> bytes.writeAt(Long.MAX_VALUE, new byte[2]))
        .hasMessageContaining("offset");
    assertThatThrownBy(() -> bytes.finish(-1)).hasMessageContainingAll("length", "-1");
  }
}
