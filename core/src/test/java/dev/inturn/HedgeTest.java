package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.inturn.Audit.Caller;
import dev.inturn.io.OutputGroup;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Copies of slow attempts, on a clock that the test moves. */
final class HedgeTest {
  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(40)).clock(clock).hedge(ofSeconds(1));
  private final Gate gate = new Gate();
  private final AtomicInteger calls = new AtomicInteger();

  @Test
  void theLosersResultIsDiscarded() throws Exception {
    Queue<Object> discarded = new ConcurrentLinkedQueue<>();
    Job<Integer, String, Exception> job =
        i -> {
          try {
            return calls.incrementAndGet() == 1 ? gate.pass("never") : "copy";
          } catch (InterruptedException e) {
            return "original";
          }
        };
    Caller<List<String>> caller =
        Audit.call(jobs.map(range(1), job).onDiscard(discarded::add)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    assertThat(caller.result()).containsExactly("copy");
    assertThat(discarded).containsExactly("original");
  }

  @Test
  void ifBothFailTheOriginalsExceptionIsThrown() throws Exception {
    IOException original = new IOException("original");
    IOException copy = new IOException("copy");
    Job<Integer, String, Exception> job =
        i -> {
          throw gate.pass(calls.incrementAndGet() == 1 ? original : copy);
        };
    Caller<?> caller = Audit.call(jobs.map(range(1), job)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    gate.awaitArrivals(1);
    gate.open();
    assertThat(caller.failure()).isSameAs(original).hasSuppressedException(copy);
  }

  @Test
  void aGeneralSlowdownAddsATenth() throws Exception {
    Job<Integer, Integer, Exception> job =
        i -> {
          calls.incrementAndGet();
          return gate.pass(i);
        };
    Caller<List<Integer>> caller = Audit.call(jobs.map(range(20), job)::toList);
    gate.awaitArrivals(20);
    clock.advance(ofSeconds(1));
    gate.awaitArrivals(3);
    gate.open();
    assertThat(caller.result()).isEqualTo(range(20));
    assertThat(calls).hasValue(23);
  }

  @Test
  void aCopyNeedsAPermitOfItsOwn() throws Exception {
    Job<Integer, Integer, Exception> job = i -> gate.pass(calls.incrementAndGet());
    Caller<List<Integer>> caller =
        Audit.call(jobs.limiter(audit.limiter(1)).map(range(1), job)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() == Thread.State.WAITING));
    assertThat(calls).hasValue(1);
    gate.open();
    assertThat(caller.result()).containsExactly(1);
  }

  @Test
  void keysAndOrderedOutputAreRefusedByName() {
    assertThatIllegalStateException()
        .isThrownBy(() -> jobs.map(range(1), i -> i).serialBy(i -> i))
        .withMessageContainingAll("hedge", "serialBy");
    assertThatIllegalStateException()
        .isThrownBy(() -> OutputGroup.builder(jobs).open())
        .withMessageContaining("hedge");
  }
}
