package dev.inturn;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

final class JobSettingsTest {
  @Test
  void theDefaultsAreShown() {
    JobSettings plain = Jobs.atMost(3).settings();
    assertThat(plain.atMost()).hasValue(3);
    assertThat(plain.window()).hasValue(96);
    assertThat(plain.hedge()).isEmpty();
    assertThat(plain.deadline()).isEmpty();
    assertThat(
            List.of(
                plain.failsFast(),
                plain.keepsGoing(),
                plain.inCompletionOrder(),
                plain.readsOnCallerThread(),
                plain.isStopped()))
        .containsOnly(false);
    assertThat(Jobs.atMost(Integer.MAX_VALUE).settings().window()).hasValue(Integer.MAX_VALUE);
    assertThat(Jobs.unlimited().settings().atMost()).isEmpty();
    assertThat(Jobs.unlimited().settings().window()).isEmpty();
  }

  @Test
  void whatWasSetIsShown() {
    StopSignal signal = StopSignal.withGrace(ofSeconds(1));
    Jobs jobs = Jobs.unlimited().stopOn(StopSignal.withGrace(ofSeconds(1))).stopOn(signal);
    assertThat(jobs.window(5).settings().window()).hasValue(5);
    assertThat(jobs.keepGoing().failFast().settings().failsFast()).isTrue();
    assertThat(jobs.failFast().keepGoing().settings().keepsGoing()).isTrue();
    assertThat(jobs.completionOrder().settings().inCompletionOrder()).isTrue();
    assertThat(jobs.readOnCallerThread().settings().readsOnCallerThread()).isTrue();
    assertThat(jobs.settings().interrupts()).isTrue();
    assertThat(jobs.withoutInterrupts().settings().interrupts()).isFalse();
    assertThat(jobs.hedge(ofSeconds(2)).settings().hedge()).hasValue(ofSeconds(2));
    assertThat(jobs.deadline(ofSeconds(3)).settings().deadline()).hasValue(ofSeconds(3));
    JobSettings before = jobs.settings();
    signal.stop();
    assertThat(before.isStopped()).isTrue();
  }
}
