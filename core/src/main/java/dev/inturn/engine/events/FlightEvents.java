package dev.inturn.engine.events;

import dev.inturn.RunInfo;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.EventType;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import jdk.jfr.Timespan;
import org.jspecify.annotations.Nullable;

/** The JFR events. Their names and fields are API, listed in the manual. */
final class FlightEvents {
  @Category("inturn")
  @StackTrace(false)
  abstract static class JobEvent extends Event {
    @Label("Run")
    long run;

    @Label("Name")
    String name = "";

    @Label("Index")
    long index;

    final void about(RunInfo run, long index) {
      this.run = run.id();
      this.name = run.name();
      this.index = index;
    }
  }

  @Name("dev.inturn.JobStarted")
  @Label("Job Started")
  static final class Started extends JobEvent {
    @Label("Attempt")
    int attempt;
  }

  @Name("dev.inturn.JobRetried")
  @Label("Job Retried")
  static final class Retried extends JobEvent {
    @Label("Failed Attempt")
    int attempt;

    @Label("Failure")
    @Nullable Class<?> failure;

    @Label("Delay")
    @Timespan
    long delay;
  }

  @Name("dev.inturn.JobFinished")
  @Label("Job Finished")
  static final class Finished extends JobEvent {
    @Label("Attempts")
    int attempts;

    @Label("Failure")
    @Nullable Class<?> failure;

    @Label("Running Time")
    @Timespan
    long runningTime;
  }

  @Name("dev.inturn.JobDelivered")
  @Label("Job Delivered")
  static final class Delivered extends JobEvent {
    @Label("Waited")
    @Description("How long the finished job waited for its turn")
    @Timespan
    long waited;
  }

  private static final EventType STARTED = EventType.getEventType(Started.class);
  private static final EventType RETRIED = EventType.getEventType(Retried.class);
  private static final EventType FINISHED = EventType.getEventType(Finished.class);
  private static final EventType DELIVERED = EventType.getEventType(Delivered.class);

  private FlightEvents() {}

  static boolean anyEnabled() {
    return STARTED.isEnabled()
        || RETRIED.isEnabled()
        || FINISHED.isEnabled()
        || DELIVERED.isEnabled();
  }

  static void started(RunInfo run, long index, int attempt) {
    Started event = new Started();
    event.attempt = attempt;
    event.about(run, index);
    event.commit();
  }

  static void retried(RunInfo run, long index, int attempt, Throwable failure, long delayNanos) {
    Retried event = new Retried();
    event.attempt = attempt;
    event.failure = failure.getClass();
    event.delay = delayNanos;
    event.about(run, index);
    event.commit();
  }

  static void finished(
      RunInfo run, long index, int attempts, @Nullable Throwable failure, long runningNanos) {
    Finished event = new Finished();
    event.attempts = attempts;
    event.failure = failure == null ? null : failure.getClass();
    event.runningTime = runningNanos;
    event.about(run, index);
    event.commit();
  }

  static void delivered(RunInfo run, long index, long waitedNanos) {
    Delivered event = new Delivered();
    event.waited = waitedNanos;
    event.about(run, index);
    event.commit();
  }
}
