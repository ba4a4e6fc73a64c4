package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The sources that are neither a stream nor a collection. */
final class SourcesTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Jobs jobs = audit.watch(Jobs.atMost(2).window(4));
  private final AtomicLong requested = new AtomicLong();
  private final AtomicInteger cancels = new AtomicInteger();

  /** Emits numbers as they are requested, and after {@code count} the failure, or else its end. */
  private Flow.Publisher<Long> numbers(long count, Throwable failure) {
    return subscriber ->
        subscriber.onSubscribe(
            new Flow.Subscription() {
              @Override
              public void request(long more) {
                long from = requested.getAndAdd(more);
                for (long i = from; i < from + more && i <= count; i++) {
                  if (i < count) {
                    subscriber.onNext(i);
                  } else if (failure == null) {
                    subscriber.onComplete();
                  } else {
                    subscriber.onError(failure);
                  }
                }
              }

              @Override
              public void cancel() {
                cancels.incrementAndGet();
              }
            });
  }

  @Test
  void anIterableIsReadToItsEndOnAThreadOfTheRun() throws Exception {
    Iterable<Thread> readers = () -> List.of(Thread.currentThread()).iterator();
    assertThat(jobs.map(readers, reader -> reader).toList())
        .singleElement()
        .isNotSameAs(Thread.currentThread());
  }

  @Test
  void aPublisherThatHasEndedIsNotCancelled() throws Exception {
    assertThat(jobs.map(numbers(9, null), i -> i).toList()).hasSize(9).isSorted();
    assertThat(cancels).hasValue(0);
  }

  @Test
  void aPublishersErrorFollowsItsResults() {
    IOException failure = new IOException();
    List<Long> seen = new ArrayList<>();
    assertThatThrownBy(() -> jobs.map(numbers(2, failure), (Long i) -> i).forEach(seen::add))
        .isSameAs(failure);
    assertThat(seen).containsExactly(0L, 1L);
    assertThat(cancels).hasValue(0);
  }

  @Test
  void anEndlessPublisherIsAskedForTheWindowAndCancelledOnce() throws Exception {
    assertThat(jobs.map(numbers(Long.MAX_VALUE, null), (Long i) -> i).first(i -> i == 20))
        .contains(20L);
    assertThat(requested.get()).isBetween(21L, 24L);
    assertThat(cancels).hasValue(1);
  }
}
