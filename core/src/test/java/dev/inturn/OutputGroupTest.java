package dev.inturn;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class OutputGroupTest {
  @RegisterExtension final Audit audit = new Audit();
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final Gate head = new Gate();
  private final Jobs four = audit.watch(Jobs.atMost(4));

  private OutputGroup.Builder builder(Jobs jobs) {
    OutputStream buffered = new BufferedOutputStream(printed);
    return OutputGroup.builder(jobs).stdout(buffered).stderr(buffered).charset(UTF_8);
  }

  private String text() {
    return printed.toString(UTF_8);
  }

  private static void awaitPause(CompletableFuture<Thread> writer) {
    Audit.until(() -> writer.join().getState() == Thread.State.WAITING);
  }

  @Test
  void theHeadIsLiveAndTheNextBecomesSo() throws Exception {
    Gate second = new Gate();
    try (OutputGroup<RuntimeException> group = builder(four).open()) {
      group.add((out, err) -> head.pass(out.append("a")).print("b"));
      group.add((out, err) -> second.pass(err.append("c")).print("d"));
      head.awaitArrivals(1);
      second.awaitArrivals(1);
      assertThat(text()).isEqualTo("a");
      head.open();
      Audit.until(() -> text().equals("abc"));
      second.open();
      Audit.until(() -> text().equals("abcd"));
      group.join();
    }
  }

  @Test
  void wholeJobsHoldTheHeadAndPassThroughHoldsNothing() throws Exception {
    try (OutputGroup<RuntimeException> whole = builder(four).wholeJobs().open();
        OutputGroup<RuntimeException> through = builder(four).passThrough().open()) {
      whole.add((out, err) -> head.pass(out.append("whole")));
      through.add((out, err) -> head.pass());
      through.add(Tag.of("1:"), (out, err) -> head.pass(out.append("later ")));
      head.awaitArrivals(3);
      assertThat(text()).isEqualTo("1:later ");
      head.open();
      whole.join();
      through.join();
    }
    assertThat(text()).isEqualTo("1:later whole");
  }

  @Test
  void completionOrderDoesNotWaitForTheHead() throws Exception {
    try (OutputGroup<RuntimeException> group = builder(four.completionOrder()).open()) {
      group.add((out, err) -> head.pass(out.append("slow")));
      group.add(Tag.NONE, (out, err) -> out.print("quick "), head::open);
      group.join();
    }
    assertThat(text()).isEqualTo("quick slow");
  }

  @Test
  void writtenComesAfterTheFlush() throws Exception {
    List<String> seen = new ArrayList<>();
    try (OutputGroup<RuntimeException> group = builder(four).open()) {
      group.add(Tag.NONE, (out, err) -> head.pass(out).print("a"), () -> seen.add(text()));
      group.add(Tag.NONE, (out, err) -> head.pass(out.append("b")), () -> seen.add(text()));
      head.awaitArrivals(2);
      head.open();
      group.join();
    }
    assertThat(seen).containsExactly("a", "ab");
  }

  @Test
  void aJobThatFailsMidLineUnderFailFastIsPrintedBeforeItsException() throws Exception {
    IOException failure = new IOException();
    try (OutputGroup<IOException> group = builder(four.failFast()).open()) {
      group.add((out, err) -> head.pass(out.append("head ")));
      head.awaitArrivals(1);
      group.add(
          (out, err) -> {
            err.print("half a li");
            throw failure;
          });
      head.awaitInterrupts(1);
      assertThatThrownBy(group::join).isSameAs(failure);
      assertThat(text()).isEqualTo("head half a li");
      assertThatThrownBy(() -> group.add((out, err) -> {})).isSameAs(failure);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailedDestinationStopsEvenAJobThatIgnoresInterrupts(boolean swallowed) throws Exception {
    OutputStream full =
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            throw new IOException("No space left on device");
          }
        };
    OutputStream destination = swallowed ? new PrintStream(full) : full;
    try (OutputGroup<RuntimeException> group = builder(four).stdout(destination).open()) {
      group.add(
          (out, err) -> {
            head.pass();
            while (true) {
              out.println("y");
            }
          });
      Gate other = new Gate();
      group.add((out, err) -> other.pass());
      other.awaitArrivals(1);
      head.open();
      assertThatThrownBy(group::join)
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContaining("stdout")
          .hasMessageContaining(swallowed ? "full disk" : "No space left");
      assertThat(other.interrupts()).isOne();
    }
  }

  @Test
  void aStalledDestinationPausesTheHeadRatherThanHoldingIt() throws Exception {
    Gate stall = new Gate();
    OutputStream slow =
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            try {
              stall.pass();
            } catch (InterruptedException e) {
              throw new IOException(e);
            }
            printed.write(value);
          }
        };
    Gate second = new Gate();
    CompletableFuture<Thread> writer = new CompletableFuture<>();
    try (OutputGroup<RuntimeException> group = builder(four).stdout(slow).open()) {
      group.add((out, err) -> head.pass());
      group.add(
          (out, err) -> {
            second.pass(out.append("held "));
            writer.complete(Thread.currentThread());
            out.print("live");
          });
      second.awaitArrivals(1);
      head.open();
      stall.awaitArrivals(1);
      second.open();
      awaitPause(writer);
      stall.open();
      group.join();
    }
    assertThat(text()).isEqualTo("held live");
  }

  @Test
  void aPauseLendsThePermitAndStopsTheTimeOut() throws Exception {
    FakeClock clock = new FakeClock();
    Limiter limiter = audit.limiter(2);
    Jobs jobs = four.clock(clock).limiter(limiter).timeout(Duration.ofSeconds(10));
    CompletableFuture<Thread> writer = new CompletableFuture<>();
    try (OutputGroup<RuntimeException> group = builder(jobs).noSpill().memoryBudget(3).open()) {
      group.add(Tag.NONE, (out, err) -> {}, head::pass);
      head.awaitArrivals(1);
      group.add(
          (out, err) -> {
            writer.complete(Thread.currentThread());
            out.print("too long");
          });
      awaitPause(writer);
      assertThat(limiter.availablePermits()).isEqualTo(2);
      assertThat(clock.alarms()).isZero();
      head.open();
      group.join();
    }
    assertThat(text()).isEqualTo("too long");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTimeOutSparesAWriteAndCountsItUnlessItStalls(boolean stalls) throws Exception {
    FakeClock clock = new FakeClock();
    Duration write = Duration.ofMillis(stalls ? 10 : 9);
    OutputStream channel =
        new FilterOutputStream(printed) {
          @Override
          public void write(int b) throws IOException {
            if (b == 'a') {
              clock.advance(write);
            }
            if (Thread.currentThread().isInterrupted()) {
              throw new ClosedByInterruptException();
            }
            super.write(b);
          }
        };
    Jobs jobs = audit.watch(Jobs.atMost(1)).clock(clock).keepGoing().timeout(Duration.ofMillis(5));
    List<Boolean> interrupted = new ArrayList<>();
    try (OutputGroup<RuntimeException> group = builder(jobs).stdout(channel).open()) {
      group.add(
          (out, err) -> {
            out.print("a");
            interrupted.add(Thread.interrupted());
            out.print("b");
            if (stalls) {
              clock.advance(Duration.ofMillis(4));
              interrupted.add(Thread.interrupted());
              clock.advance(Duration.ofMillis(1));
              interrupted.add(Thread.interrupted());
            }
          });
      group.add((out, err) -> out.print("c"));
      assertThatThrownBy(group::join).isInstanceOf(JobTimeoutException.class);
    }
    assertThat(interrupted).isEqualTo(stalls ? List.of(false, false, true) : List.of(true));
    assertThat(text()).isEqualTo("abc");
  }

  @Test
  void aRetryGetsTheSlotOfAPausedJob() throws Exception {
    FakeClock clock = new FakeClock();
    Duration delay = Duration.ofSeconds(1);
    Jobs one =
        audit.watch(Jobs.atMost(1)).clock(clock).retry(Retry.attempts(2).backoff(delay, delay));
    AtomicInteger attempts = new AtomicInteger();
    CompletableFuture<Thread> writer = new CompletableFuture<>();
    try (OutputGroup<IOException> group = builder(one).noSpill().memoryBudget(0).open()) {
      group.add(
          (out, err) -> {
            out.print(attempts.incrementAndGet());
            if (attempts.get() == 1) {
              throw new IOException();
            }
          });
      group.add(
          (out, err) -> {
            writer.complete(Thread.currentThread());
            out.print(" next");
          });
      awaitPause(writer);
      clock.advance(delay);
      group.join();
    }
    assertThat(text()).isEqualTo("12 next");
  }

  @Test
  void aCancelledJobThatLentItsPermitDoesNotWaitToGetItBack() throws Exception {
    Jobs shared = four.limiter(audit.limiter(1));
    Gate nested = new Gate();
    try (OutputGroup<RuntimeException> group = builder(shared).open();
        TaskGroup<RuntimeException> other = shared.group()) {
      group.add(
          (out, err) -> {
            try (OutputGroup<RuntimeException> inner = builder(four).stdout(out).open()) {
              inner.add((o, e) -> nested.pass());
              inner.join();
            }
          });
      nested.awaitArrivals(1);
      other.fork(() -> head.pass());
      head.awaitArrivals(1);
      group.cancel();
      assertThatThrownBy(group::join).isInstanceOf(CancellationException.class);
      head.open();
      other.join();
    }
  }

  @Test
  void cancellingFreesAPausedWriterAndLetsItCleanUp() throws Exception {
    CompletableFuture<Thread> writer = new CompletableFuture<>();
    CompletableFuture<Boolean> error = new CompletableFuture<>();
    try (OutputGroup<RuntimeException> group = builder(four).noSpill().memoryBudget(0).open()) {
      group.add((out, err) -> head.pass());
      group.add(
          (out, err) -> {
            writer.complete(Thread.currentThread());
            out.println("paused");
            out.println("cleaning up");
            error.complete(out.checkError());
          });
      awaitPause(writer);
      group.cancel();
      assertThatThrownBy(group::join).isInstanceOf(CancellationException.class);
    }
    assertThat(error).isCompletedWithValue(true);
    assertThat(text()).isEmpty();
  }

  @Test
  void aWriteAfterTheJobHasReturnedFailsTheGroup() throws Exception {
    List<PrintStream> leaked = new ArrayList<>();
    CountDownLatch returned = new CountDownLatch(1);
    try (OutputGroup<RuntimeException> group = builder(four).open()) {
      group.add(Tag.NONE, (out, err) -> leaked.add(out), returned::countDown);
      returned.await();
      assertThatThrownBy(() -> leaked.get(0).print("late")).hasMessageContaining("after it had");
      assertThatThrownBy(group::join).hasMessageContaining("job 0 wrote to its stream after");
    }
  }

  @Test
  void captureTakesTheJobsOwnThreadsAndIsUndone() throws Exception {
    PrintStream original = System.out;
    PrintStream originalErr = System.err;
    PrintStream console = new PrintStream(printed, true, UTF_8);
    System.setOut(console);
    try {
      try (OutputGroup<RuntimeException> group =
          OutputGroup.builder(four).stderr(console).captureSystemStreams().open()) {
        group.add((out, err) -> System.out.print(head.pass("a")));
        group.add(
            (out, err) -> {
              System.err.print("b");
              try (OutputGroup<RuntimeException> inner =
                  OutputGroup.builder(four).captureSystemStreams().open()) {
                inner.add((o, e) -> System.out.printf("%s", "c"));
                inner.add((o, e) -> o.print("d"));
                inner.join();
              }
              System.out.print(head.pass("e"));
            });
        head.awaitArrivals(2);
        System.out.print("other ");
        head.open();
        group.join();
      }
      assertThat(System.out).isSameAs(console);
      assertThat(System.err).isSameAs(originalErr);
    } finally {
      System.setOut(original);
    }
    assertThat(text()).isEqualTo("other abcde");
  }

  @Test
  void textAndBytesAreKeptApart() throws Exception {
    byte[] raw = {(byte) 0xff};
    OutputGroup.Builder builder = builder(four).charset(ISO_8859_1).separators(raw, raw);
    try (OutputGroup<RuntimeException> group = builder.open()) {
      group.add(Tag.ofBytes(() -> raw, () -> raw), (out, err) -> out.print("é\nx"));
      group.add((out, err) -> {});
      group.add((out, err) -> out.print((Object) null));
      group.join();
    }
    assertThat(printed.toString(ISO_8859_1)).isEqualTo("ÿé\nÿxÿnull");
  }

  @Test
  void closingWithoutJoinComplains() throws Exception {
    OutputGroup<RuntimeException> group = builder(four).open();
    group.add((out, err) -> head.pass());
    assertThatThrownBy(group::close).hasMessageContaining("without join");
  }

  @Test
  void badSettingsAreRefusedByName() {
    OutputGroup.Builder builder = builder(four);
    assertThatThrownBy(() -> builder.memoryBudget(-1)).hasMessageContaining("memoryBudget");
    assertThatThrownBy(() -> builder.jobBudget(-2)).hasMessageContaining("-2");
    assertThatThrownBy(() -> builder.charset(UTF_16)).hasMessageContaining("UTF-16");
    assertThatThrownBy(() -> builder.spillTo(Path.of("missing"))).hasMessageContaining("missing");
    assertThatThrownBy(() -> builder.passThrough().stderrLast().open())
        .hasMessageContaining("stderrLast");
  }

  @Test
  void addThrowsAFailureOnlyAfterTheFailedJobsOutput() throws Exception {
    IOException failure = new IOException();
    try (OutputGroup<IOException> group = builder(four.window(1)).wholeJobs().open()) {
      group.add(
          (out, err) -> {
            out.print("last words");
            throw failure;
          });
      assertThatThrownBy(() -> group.add((out, err) -> {})).isSameAs(failure);
      assertThat(text()).isEqualTo("last words");
    }
  }

  @Test
  void heldStreamsKeepTheirOwnDestinationsTagsAndLines() throws Exception {
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    String lines = "line\n".repeat(10_000);
    try (OutputGroup<RuntimeException> group = builder(four).stderr(errors).wholeJobs().open()) {
      group.add(
          Tag.of("o:", "e:"),
          (out, err) -> {
            out.print("a");
            err.print("b");
            out.print(lines);
            err.print("c");
          });
      group.join();
    }
    assertThat(text()).isEqualTo("o:aline\n" + "o:line\n".repeat(9_999));
    assertThat(errors.toString(UTF_8)).isEqualTo("e:bc");
  }

  @Test
  void aJobsInterruptIsKeptFromTheDestinationAndNotLost() throws Exception {
    List<Boolean> flags = new ArrayList<>();
    OutputStream destination =
        new OutputStream() {
          @Override
          public void write(int value) {
            flags.add(Thread.currentThread().isInterrupted());
          }
        };
    try (OutputGroup<RuntimeException> group = builder(four).stdout(destination).open()) {
      group.add(
          (out, err) -> {
            Thread.currentThread().interrupt();
            out.print('x');
            flags.add(Thread.interrupted());
          });
      group.join();
    }
    assertThat(flags).containsExactly(false, true);
  }

  @Test
  void aDestinationMayPrintOnTheCapturedStreamsWhichComeBackOnce() throws Exception {
    OutputStream logging =
        new OutputStream() {
          @Override
          public void write(int value) {
            System.out.write(value);
          }
        };
    PrintStream before = System.out;
    PrintStream ours = new PrintStream(printed, true, UTF_8);
    System.setOut(ours);
    try {
      try (OutputGroup<RuntimeException> group =
          builder(four).stdout(logging).captureSystemStreams().open()) {
        OutputGroup<RuntimeException> other = builder(four).captureSystemStreams().open();
        other.close();
        other.close();
        group.add(Tag.of(">"), (out, err) -> System.out.print("once"));
        group.join();
      }
      assertThat(System.out).isSameAs(ours);
    } finally {
      System.setOut(before);
    }
    assertThat(text()).isEqualTo(">once");
  }

  @Test
  void aFinishedJobWaitsForOneThatHadToGoLive() throws Exception {
    Jobs unordered = four.completionOrder();
    CountDownLatch finished = new CountDownLatch(1);
    JobListener listener =
        new JobListener() {
          @Override
          public void delivered(long index) {
            finished.countDown();
          }
        };
    String big = "a".repeat(50_000);
    try (OutputGroup<RuntimeException> group =
        builder(unordered.listener(listener)).jobBudget(10_000).noSpill().open()) {
      group.add((out, err) -> head.pass(out.append(big)).print("b"));
      head.awaitArrivals(1);
      group.add((out, err) -> out.print("c"));
      finished.await();
      Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() == Thread.State.WAITING));
      assertThat(text()).isEqualTo(big);
      head.open();
      group.join();
    }
    assertThat(text()).isEqualTo(big + "bc");
  }

  @Test
  void memoryThatHasDrainedHoldsLaterJobs() throws Exception {
    Semaphore written = new Semaphore(0);
    try (OutputGroup<RuntimeException> group =
        builder(four).noSpill().memoryBudget(20_000).open()) {
      for (int round = 0; round < 10; round++) {
        Semaphore held = new Semaphore(0);
        group.add((out, err) -> held.acquire());
        group.add(
            Tag.NONE,
            (out, err) -> {
              out.print("x".repeat(10_000));
              held.release();
            },
            written::release);
        written.acquire();
      }
      group.join();
    }
    assertThat(printed.size()).isEqualTo(100_000);
  }

  @Test
  void aJobPausesAtItsOwnBudgetOverBothStreams() throws Exception {
    CompletableFuture<Thread> writer = new CompletableFuture<>();
    AtomicInteger held = new AtomicInteger();
    try (OutputGroup<RuntimeException> group =
        builder(four).noSpill().stderrLast().jobBudget(50_000).open()) {
      group.add((out, err) -> head.pass());
      head.awaitArrivals(1);
      group.add(
          (out, err) -> {
            writer.complete(Thread.currentThread());
            for (int i = 0; i < 200; i++) {
              (i % 2 == 0 ? out : err).print("x".repeat(1000));
              held.addAndGet(1000);
            }
          });
      Audit.until(() -> held.get() >= 20_000);
      awaitPause(writer);
      assertThat(held).hasValueLessThanOrEqualTo(50_000);
      head.open();
      group.join();
    }
    assertThat(printed.size()).isEqualTo(200_000);
  }

  /** A destination that does this before each write. */
  private OutputStream printedAfter(Runnable action) {
    return new FilterOutputStream(printed) {
      @Override
      public void write(byte[] bytes, int offset, int length) {
        action.run();
        printed.write(bytes, offset, length);
      }
    };
  }

  private static void printAlphabet(PrintStream out) {
    for (char letter = 'a'; letter <= 'z'; letter++) {
      out.print(String.valueOf(letter).repeat(10_000));
    }
  }

  @Test
  void aCancelWhileAJobGoesLiveLeavesNoHoleInItsOutput() throws Exception {
    CompletableFuture<OutputGroup<?>> opened = new CompletableFuture<>();
    OutputStream cancelling = printedAfter(() -> opened.join().cancel());
    try (OutputGroup<RuntimeException> group =
        builder(four).stdout(cancelling).wholeJobs().noSpill().memoryBudget(100_000).open()) {
      opened.complete(group);
      group.add((out, err) -> printAlphabet(out));
      assertThatThrownBy(group::join).isInstanceOf(CancellationException.class);
    }
    assertThat(text().chars().distinct()).containsExactly((int) 'a');
  }

  @Test
  void aJobThatFailsFastWhileItsOutputDrainsIsPrintedWhole() throws Exception {
    IOException failure = new IOException();
    CompletableFuture<Boolean> draining = new CompletableFuture<>();
    // The condition is asked after the attempt has ended and before its failure ends the run.
    Retry holdsTheFailure =
        Retry.attempts(2)
            .when(
                thrown -> {
                  head.open();
                  return !draining.join();
                });
    Runnable awaitTheEnd =
        () -> {
          if (draining.complete(true)) {
            assertThatThrownBy(new Gate()::pass).isInstanceOf(InterruptedException.class);
          }
        };
    try (OutputGroup<IOException> group =
        builder(four.failFast().retry(holdsTheFailure)).stdout(printedAfter(awaitTheEnd)).open()) {
      group.add((out, err) -> head.pass());
      group.add(
          (out, err) -> {
            printAlphabet(out);
            throw failure;
          });
      assertThatThrownBy(group::join).isSameAs(failure);
    }
    assertThat(printed.size()).isEqualTo(260_000);
  }
}
