package dev.inturn.cli.run;

import static dev.inturn.cli.Fixture.ended;
import static dev.inturn.cli.Fixture.job;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.job.StartedJob;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What is printed and recorded once a signal has come. */
@Timeout(30)
final class DeliveryTest {
  private final AbruptEnd abruptEnd = new AbruptEnd();
  private final ResumableOutput resumable = new ResumableOutput(abruptEnd);
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final OutputStream out = resumable.guard(printed, "--");
  private final List<Long> recorded = new ArrayList<>();
  private final Delivery delivery =
      new Delivery(
          new JobObserver() {
            @Override
            public void recorded(EndedJob job) {
              recorded.add(job.job().number());
            }
          },
          abruptEnd,
          () -> false,
          true,
          resumable);

  private TrackedJob queue(int number, boolean finished) {
    TrackedJob tracked = new TrackedJob(job(number), null);
    tracked.state = finished ? ended(job(number), 0, 1, 1000) : new StartedJob(job(number), 1, 0);
    delivery.queued(tracked);
    return tracked;
  }

  @Test
  void theOutputEndsBeforeTheFirstUnfinishedJob() throws Exception {
    List<TrackedJob> jobs = List.of(queue(1, true), queue(2, false), queue(3, true));
    abruptEnd.comes();
    for (TrackedJob job : jobs) {
      out.write('0' + (int) job.state.job().number());
      delivery.written(job);
    }
    assertThat(printed.toString(ISO_8859_1)).isEqualTo("--1");
    assertThat(recorded).containsExactly(1L);
  }

  @Test
  void aJobThatHasBegunToPrintGoesOnButNoLaterOne() throws Exception {
    TrackedJob first = queue(1, false);
    TrackedJob second = queue(2, true);
    out.write('a');
    abruptEnd.comes();
    out.write('b');
    delivery.written(first);
    out.write('c');
    delivery.written(second);
    assertThat(printed.toString(ISO_8859_1)).isEqualTo("--ab");
    assertThat(recorded).isEmpty();
  }
}
