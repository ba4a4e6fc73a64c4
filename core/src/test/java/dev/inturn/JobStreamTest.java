package dev.inturn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.io.OutputGroup;
import java.io.ByteArrayOutputStream;
import java.io.InterruptedIOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The two streams that a job of an output group is given. */
final class JobStreamTest {
  @RegisterExtension final Audit audit = new Audit();
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final Gate head = new Gate();

  private OutputGroup.Builder builder(Jobs jobs) {
    return OutputGroup.builder(audit.watch(jobs)).stdout(printed).stderr(printed).charset(UTF_8);
  }

  private OutputGroup<Exception> groupWithNoRoomBehindItsHead() throws Exception {
    OutputGroup<Exception> group = builder(Jobs.atMost(2)).noSpill().memoryBudget(0).open();
    group.add((out, err) -> head.pass());
    return group;
  }

  private static void printInEveryWay(PrintStream out, List<Method> methods) throws Exception {
    Map<Class<?>, Object> samples = new HashMap<>();
    for (Class<?> text : List.of(String.class, CharSequence.class, Object.class)) {
      samples.put(text, "é%n.");
    }
    samples.putAll(Map.of(boolean.class, true, char.class, 'ü', int.class, 1, long.class, 2L));
    samples.putAll(Map.of(float.class, 0.1f, double.class, 0.2, Locale.class, Locale.ROOT));
    samples.put(char[].class, new char[] {'c', 'ß'});
    samples.put(byte[].class, new byte[] {'x', 'y'});
    samples.put(Object[].class, new Object[0]);
    for (Method method : methods) {
      method.invoke(out, Stream.of(method.getParameterTypes()).map(samples::get).toArray());
    }
  }

  @Test
  void everyMethodPrintsWhatThatOfAPrintStreamDoes() throws Exception {
    List<Method> methods =
        Stream.of(PrintStream.class.getMethods())
            .filter(method -> method.getName().matches("(print|write|append|format).*"))
            .toList();
    ByteArrayOutputStream serial = new ByteArrayOutputStream();
    printInEveryWay(new PrintStream(serial, true, UTF_8), methods);
    try (OutputGroup<Exception> group = builder(Jobs.atMost(1)).open()) {
      group.add((out, err) -> printInEveryWay(out, methods));
      group.join();
    }
    assertThat(methods).hasSizeGreaterThan(25);
    assertThat(printed.toString(UTF_8)).isEqualTo(serial.toString(UTF_8));
  }

  @Test
  void aHeldWriteOfMegabytesComesOutIntact(@TempDir Path directory) throws Exception {
    byte[] bytes = new byte[(2 << 20) + 77];
    new Random(1).nextBytes(bytes);
    try (OutputGroup<RuntimeException> group =
        builder(Jobs.atMost(2)).memoryBudget(600_000).spillTo(directory).open()) {
      group.add((out, err) -> head.pass());
      group.add(
          (out, err) -> {
            out.write(bytes, 5, bytes.length - 9);
            head.open();
          });
      group.join();
    }
    assertThat(
            Arrays.mismatch(printed.toByteArray(), Arrays.copyOfRange(bytes, 5, bytes.length - 4)))
        .isEqualTo(-1);
  }

  @Test
  void bothStreamsOfARetriedAttemptAreDropped() throws Exception {
    AtomicInteger attempts = new AtomicInteger();
    Jobs jobs = Jobs.atMost(1).retry(Retry.attempts(2));
    try (OutputGroup<RuntimeException> group =
        builder(jobs).lastAttemptOnly().stderrLast().open()) {
      group.add(
          (out, err) -> {
            int attempt = attempts.incrementAndGet();
            err.print("e" + attempt);
            out.print("o" + attempt);
            if (attempt == 1) {
              throw new IllegalStateException();
            }
          });
      group.join();
    }
    assertThat(printed.toString(UTF_8)).isEqualTo("o2e2");
  }

  @Test
  void aPausedThreadThatOutlastsItsJobIsToldSo() throws Exception {
    CompletableFuture<Audit.Caller<PrintStream>> started = new CompletableFuture<>();
    try (OutputGroup<Exception> group = groupWithNoRoomBehindItsHead()) {
      group.add(
          (out, err) -> {
            Audit.Caller<PrintStream> writer = Audit.call(() -> out.append("late"));
            writer.awaitBlocked();
            started.complete(writer);
          });
      Throwable late = started.get().failure();
      assertThat(late).hasMessageContaining("after it had returned");
      assertThatThrownBy(group::join).isSameAs(late);
    }
  }

  @Test
  void aPauseThatIsInterruptedThrowsRatherThanDropsTheBytes() throws Exception {
    CompletableFuture<Boolean> keptTheFlag = new CompletableFuture<>();
    try (OutputGroup<Exception> group = groupWithNoRoomBehindItsHead()) {
      group.add(
          (out, err) -> {
            Thread.currentThread().interrupt();
            try {
              out.print("lost");
            } finally {
              keptTheFlag.complete(Thread.interrupted());
            }
          });
      assertThat(keptTheFlag.get()).isTrue();
      head.open();
      assertThatThrownBy(group::join)
          .isInstanceOf(UncheckedIOException.class)
          .hasCauseInstanceOf(InterruptedIOException.class);
    }
  }

  @Test
  void aCharacterThatIsPrintedInHalvesIsEncodedWhole() throws Exception {
    String face = Character.toString(0x1F600);
    try (OutputGroup<RuntimeException> group = builder(Jobs.atMost(1)).open()) {
      group.add((out, err) -> out.append(face.charAt(0)).append(face.charAt(1)).append(""));
      group.join();
    }
    assertThat(printed.toString(UTF_8)).isEqualTo(face);
  }

  @Test
  void capturedStreamsKeepTheirChannelsAndBothComeBack() throws Exception {
    List<PrintStream> before = List.of(System.out, System.err);
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    try (OutputGroup<RuntimeException> group =
        builder(Jobs.atMost(1)).stderr(errors).captureSystemStreams().open()) {
      group.add(
          (out, err) -> {
            System.out.print(System.out.checkError());
            System.err.print("error");
          });
      group.join();
    }
    assertThat(List.of(printed.toString(UTF_8), errors.toString(UTF_8)))
        .containsExactly("false", "error");
    assertThat(List.of(System.out, System.err)).isEqualTo(before);
  }

  @Test
  void finishedJobsCountAgainstTheGroupsBudget() throws Exception {
    CompletableFuture<Thread> fourth = new CompletableFuture<>();
    AtomicInteger held = new AtomicInteger();
    try (OutputGroup<RuntimeException> group =
        builder(Jobs.atMost(2)).noSpill().memoryBudget(3500).open()) {
      group.add((out, err) -> head.pass());
      for (int i = 0; i < 4; i++) {
        group.add(
            (out, err) -> {
              if (held.get() == 3) {
                fourth.complete(Thread.currentThread());
              }
              out.writeBytes(new byte[1000]);
              held.incrementAndGet();
            });
      }
      Audit.until(() -> held.get() > 3 || fourth.join().getState() == Thread.State.WAITING);
      assertThat(held).hasValue(3);
      head.open();
      group.join();
    }
    assertThat(printed.size()).isEqualTo(4000);
  }
}
