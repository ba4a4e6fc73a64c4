package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.io.Journal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs with a journal. {@link JournalFileTest} has what can befall the file. */
final class JournalTest {
  @RegisterExtension final Audit audit = new Audit();
  @TempDir Path folder;
  private final Jobs jobs = audit.watch(Jobs.atMost(3));
  private final Gate gate = new Gate();
  private final Queue<Object> calls = new ConcurrentLinkedQueue<>();
  private final List<Object> seen = new ArrayList<>();
  private final IOException boom = new IOException("boom");
  private Journal<String> journal;

  @BeforeEach
  void open() throws IOException {
    journal = Journal.ofText(folder.resolve("journal"));
  }

  @AfterEach
  void close() throws IOException {
    journal.close();
  }

  private String ask(String input) {
    calls.add(input);
    return input.equals("null") ? null : input + "!";
  }

  /** Reopens the file, and runs the inputs. {@link #calls} then has the calls of this run. */
  private List<String> run(String... inputs) throws Exception {
    close();
    open();
    calls.clear();
    return jobs.map(List.of(inputs), this::ask).journal(journal, input -> input).toList();
  }

  @Test
  void inputsMayBeReorderedAndExtended() throws Exception {
    run("a", "null", "", "c");
    assertThat(run("c", "new", "", "null", "a")).containsExactly("c!", "new!", "!", null, "a!");
    assertThat(calls).containsExactly("new");
  }

  @Test
  void everyStringIsKeptAsItIsAndMatchesOnlyItself() throws Exception {
    String[] inputs = {
      "?",
      "\ud83d",
      "\ude00",
      "\ud83d\ude00",
      "\ude00\ud83d",
      "\ud7ff\ufffd\0\n",
      "é".repeat(99_999)
    };
    run(inputs[0]);
    List<String> answers = run(inputs);
    assertThat(calls).hasSize(inputs.length - 1);
    assertThat(run(inputs)).isEqualTo(answers);
    assertThat(calls).isEmpty();
  }

  @Test
  void equalInputsEachUseOneRecordInTheOrderOfTheInputs() throws Exception {
    CountDownLatch second = new CountDownLatch(1);
    jobs.listener(new FinishListener((index, failure) -> second.countDown()))
        .map(
            range(2),
            (Integer i) -> {
              if (i == 0) {
                second.await();
              }
              return "answer " + i;
            })
        .journal(journal, i -> "a")
        .toList();
    assertThat(run("a", "a", "a")).containsExactly("answer 0", "answer 1", "a!");
    assertThat(calls).hasSize(1);
  }

  @Test
  void eachLaterRunOnOneOpenJournalSeesEveryRecord() throws Exception {
    for (int count : List.of(10, 3000, 20, 3000)) {
      List<String> inputs = range(count).stream().map(String::valueOf).toList();
      assertThat(jobs.map(inputs.stream(), this::ask).journal(journal, input -> input).toList())
          .isEqualTo(inputs.stream().map(input -> input + "!").toList());
    }
    assertThat(calls).hasSize(3000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailureKeepsTheUndeliveredResultsExceptThoseOfInterruptedJobs(boolean interrupts)
      throws Exception {
    CountDownLatch done = new CountDownLatch(1);
    Job<String, String, IOException> job =
        input -> {
          if (input.equals("fails")) {
            done.await();
            gate.awaitArrivals(1);
            throw boom;
          }
          try {
            return input.equals("slow") ? gate.pass("whole") : "done";
          } catch (InterruptedException e) {
            return "half";
          }
        };
    Jobs watched =
        (interrupts ? jobs : jobs.withoutInterrupts())
            .listener(
                new FinishListener(
                    (index, failure) -> {
                      done.countDown();
                      if (index == 0 && !interrupts) {
                        gate.open();
                      }
                    }));
    assertThatThrownBy(
            watched.map(List.of("fails", "quick", "slow"), job).journal(journal, input -> input)
                ::toList)
        .isSameAs(boom);
    assertThat(run("fails", "quick", "slow"))
        .containsExactly("fails!", "done", interrupts ? "slow!" : "whole");
  }

  @Test
  void theFallbackWithWhichAFutureAnswersItsCancelIsNotKept() throws Exception {
    Job<String, CompletableFuture<String>, IOException> job =
        input -> {
          if (input.equals("fails")) {
            return CompletableFuture.supplyAsync(
                () -> {
                  Audit.until(() -> !calls.isEmpty());
                  throw new UncheckedIOException(boom);
                });
          }
          return new CompletableFuture<>() {
            @Override
            public boolean cancel(boolean interrupt) {
              return !complete("fallback");
            }

            @Override
            public CompletableFuture<String> whenComplete(
                BiConsumer<? super String, ? super Throwable> action) {
              calls.add(input);
              return super.whenComplete(action);
            }
          };
        };
    Results<String, String, Exception> results = jobs.mapAsync(List.of("fails", "slow"), job);
    assertThatThrownBy(results.journal(journal, input -> input)::toList).hasCause(boom);
    assertThat(run("slow")).containsExactly("slow!");
  }

  @Test
  void inCompletionOrderTheElementsOfAKeyStayInOrder() throws Exception {
    for (List<Integer> inputs : List.of(List.of(0, 1, 2, 5), range(9))) {
      Results<Integer, String, RuntimeException> results =
          jobs.completionOrder().flatMap(inputs, (Integer i) -> Stream.of(i + "a", i + "b"));
      assertThat(results.serialBy(i -> "key").journal(journal, String::valueOf).toList())
          .hasSize(2 * inputs.size())
          .isSorted();
    }
  }

  @Test
  void whatABatchHasInHandIsDiscardedIfAKeptResultCannotBeDecoded() throws Exception {
    run("b", "unreadable");
    close();
    journal =
        Journal.of(
            folder.resolve("journal"),
            result -> result.getBytes(UTF_8),
            bytes -> {
              if (bytes.length > 2) {
                throw boom;
              }
              return new String(bytes, UTF_8);
            });
    Results<String, String, RuntimeException> results =
        jobs.mapBatches(
            List.of("a", "b", "unreadable"), 3, ofSeconds(99), (List<String> batch) -> batch);
    assertThatThrownBy(results.journal(journal, input -> input).onDiscard(seen::add)::toList)
        .hasCause(boom);
    assertThat(seen).containsExactly("a", "b!");
  }

  @Test
  void aBatchThatFailsLeavesItsKeptInputsSuccesses() throws Exception {
    run("a", "c");
    Job<List<String>, List<String>, IOException> job =
        batch -> {
          calls.add(batch);
          throw boom;
        };
    calls.clear();
    jobs.mapBatches(List.of("a", "b", "c", "d"), 3, ofSeconds(99), job)
        .journal(journal, input -> input)
        .outcomes()
        .forEach(seen::add);
    assertThat(calls).containsExactly(List.of("b", "d"));
    assertThat(seen)
        .hasSize(4)
        .filteredOn(Outcome.Success.class::isInstance)
        .containsExactly(
            new Outcome.Success<>(0, "a", "a!", 0, Duration.ZERO),
            new Outcome.Success<>(2, "c", "c!", 0, Duration.ZERO));
  }

  @Test
  void anEarlierStagesResultThatNeedsNoJobIsDiscardedAtOnce() throws Exception {
    run("a");
    jobs.map(
            jobs.map(List.of("a", "b"), (String input) -> input).onDiscard(calls::add),
            (String input) -> input)
        .journal(journal, input -> input)
        .forEach(result -> seen.add(result + calls));
    assertThat(seen).containsExactly("a![a, a]", "b[a, a]");
  }

  @Test
  void theElementsOfAFlatMapAreNoResultOfAMap() throws Exception {
    jobs.flatMap(List.of("a"), (String input) -> Stream.of("1", "2"))
        .journal(journal, input -> input)
        .toList();
    assertThatThrownBy(() -> run("a"))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageEndingWith("flatMap has kept 2 results for it");
  }

  @Test
  void aCodecThatThrowsEndsTheRunUnderEveryPolicyWithoutARetry() throws Exception {
    run("a");
    close();
    journal =
        Journal.of(
            folder.resolve("journal"),
            result -> {
              throw boom;
            },
            bytes -> {
              throw boom;
            });
    for (String input : List.of("a", "b")) {
      assertThatThrownBy(
              jobs.retry(Retry.attempts(3))
                      .map(List.of(input), this::ask)
                      .journal(journal, same -> same)
                      .outcomes()
                  ::toList)
          .isInstanceOf(UncheckedIOException.class)
          .hasCause(boom)
          .hasMessageContaining(folder.toString());
    }
    assertThat(calls).containsExactly("a", "b");
  }

  @Test
  void aJournalServesOneRunAtATimeAndNoneOnceClosed() throws Exception {
    Results<String, String, RuntimeException> results =
        jobs.map(List.of("a"), (String input) -> gate.pass(input)).journal(journal, input -> input);
    Caller<?> first = Audit.call(results::toList);
    gate.awaitArrivals(1);
    assertThatThrownBy(results::toList)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("is in use by another run");
    journal.close();
    gate.open();
    assertThat(first.failure())
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageEndingWith("it is closed");
    assertThatThrownBy(results::toList)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageEndingWith("is closed");
  }

  @Test
  void whatCannotGoWithAJournalIsRefusedByName() throws Exception {
    Results<String, String, RuntimeException> results = jobs.map(List.of("a"), this::ask);
    assertThatThrownBy(
            () -> results.journal(journal, input -> input).journal(journal, input -> input))
        .hasMessageStartingWith("journal was already applied");
    assertThatThrownBy(results.journal(journal, input -> null)::toList)
        .hasMessage("the id for a journal must not be null");
    try (Journal<Outcome<String, String>> ofOutcomes =
        Journal.of(folder.resolve("outcomes"), outcome -> new byte[0], bytes -> null)) {
      assertThatThrownBy(() -> results.outcomes().journal(ofOutcomes, input -> input))
          .hasMessageStartingWith("journal must come before outcomes");
    }
  }
}
