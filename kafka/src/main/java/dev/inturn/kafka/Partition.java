package dev.inturn.kafka;

import static java.util.Objects.requireNonNull;

import dev.inturn.FailureTrace;
import dev.inturn.JobListener;
import dev.inturn.JobReport;
import dev.inturn.JobSettings;
import dev.inturn.Jobs;
import dev.inturn.RunStoppedException;
import dev.inturn.Sequencer;
import dev.inturn.StopSignal;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The jobs of one partition, from its assignment until they have ended. They run in a sequencer of
 * their own, which gives them their order, their stop and their failure in turn. All methods are
 * for the polling thread, and none waits but {@link #awaitEnd}.
 */
final class Partition {
  final TopicPartition id;
  final Ledger ledger = new Ledger();

  /** Whether the client has been told to fetch nothing for it. */
  boolean paused;

  private final Work<?, ?> work;
  private final Runnable wake;
  private final StopSignal release;
  private final JobSettings settings;
  private final Sequencer<Exception> sequencer;
  private final Interruptible deadLetter = new Interruptible();

  /** Completes when all that was submitted is done. It fails if the sequencer ends before. */
  private CompletableFuture<?> allDone = CompletableFuture.completedFuture(null);

  private long submitted;
  private boolean takesMore = true;
  private boolean cancelled;

  /** Its failure from before it was told to end. Afterwards, that might pass for an echo. */
  private @Nullable Throwable earlyFailure;

  /** What a submission has thrown. */
  private @Nullable Throwable refusal;

  /** Waits for the jobs, which may outlast the assignment. Null until the end has begun. */
  private @Nullable Thread joiner;

  Partition(TopicPartition id, Jobs jobs, Duration grace, Work<?, ?> work, Runnable wake) {
    this.id = id;
    this.work = work;
    this.wake = wake;
    release = StopSignal.withGrace(grace);
    // The member keeps the window, for all partitions together.
    Jobs own = jobs.stopOn(release).window(Integer.MAX_VALUE);
    settings = own.settings();
    sequencer =
        (work.takesDeadLetters() ? own.keepGoing().listener(new FailedJobs()) : own).sequencer();
  }

  /** Under {@code keepGoing}, only a listener hears of a failed job's turn. */
  private final class FailedJobs implements JobListener {
    @Override
    public void reported(JobReport job) {
      ConsumerRecord<byte[], byte[]> record =
          job.delivered() && job.failure() != null ? ledger.inTurn(job.index()) : null;
      if (record != null && job.failure() instanceof Exception failure && !isOfStop(failure)) {
        try {
          deadLetter.run(() -> handle(job.index(), work.failed(record, failure)));
        } catch (Exception e) {
          throw Failures.rethrow(e);
        }
      }
    }
  }

  /** After a job that a stop has left out, no record is done any more. */
  private void handle(long number, Work.Result result) throws Exception {
    if (ledger.inTurn(number) != null) {
      work.deliver(result);
      if (ledger.endTurn(result.output())) {
        wake.run();
      }
    }
  }

  boolean wantsRoom() {
    return takesMore && ledger.hasWaiting();
  }

  /** Submits up to this many waiting records, and returns how many it has. */
  int submit(int most) {
    long before = submitted;
    try {
      while (submitted - before < most && wantsRoom()) {
        long number = submitted++;
        Work.Prepared next = work.prepare(ledger.submitNext());
        // It is not added only if the run has ended, and the barrier then says why.
        takesMore =
            sequencer.trySubmitSerialBy(next.key(), next.task(), result -> handle(number, result))
                && !next.isFatal();
      }
    } catch (Throwable t) {
      refusal = t;
      takesMore = false;
    }
    if (submitted > before) {
      allDone = sequencer.barrier();
      CompletableFuture<?> unused =
          allDone.exceptionally(
              failure -> {
                if (settings.interrupts()) {
                  deadLetter.end();
                }
                wake.run();
                return null;
              });
    }
    return (int) (submitted - before);
  }

  /** Whether it has failed or was stopped, without being told to end. */
  boolean hasBrokenOff() {
    return joiner == null && (refusal != null || allDone.isCompletedExceptionally());
  }

  /** Starts no further record, and gives those up to the last that has started their grace. */
  void stop() {
    earlyFailure = failure();
    release.stop();
    finish();
  }

  void cancel() {
    earlyFailure = failure();
    cancelled = true;
    sequencer.cancel();
    finish();
  }

  /** Submits nothing more. That is enough after the user's signal, whose own grace then holds. */
  void finish() {
    takesMore = false;
    if (joiner == null) {
      joiner = Daemons.create(id.toString(), this::join);
      joiner.start();
    }
  }

  private void join() {
    try {
      sequencer.join();
    } catch (RunStoppedException stop) {
      for (Throwable attached : stop.getSuppressed()) {
        if (!(attached instanceof FailureTrace) && !work.takesDeadLetters()) {
          Failures.LOG.log(
              System.Logger.Level.WARNING,
              "a job of " + id + " has failed, and a stop came before its turn",
              attached);
        }
      }
    } catch (Throwable ignored) {
      // The barrier has the failure that matters. This may be one that was a dead letter.
    }
  }

  /** Whether none of its jobs is left. */
  boolean hasEnded() {
    return joiner != null && !joiner.isAlive();
  }

  void awaitEnd(long millis) throws InterruptedException {
    requireNonNull(joiner).join(millis);
  }

  /** Returns its failure so far, unless that only says that it was told to end. */
  @Nullable Throwable failure() {
    if (earlyFailure != null) {
      return earlyFailure;
    }
    Throwable thrown = allDone.handle((done, failure) -> failure).getNow(null);
    thrown = thrown == null ? refusal : thrown;
    boolean wasTold =
        thrown == null
            || isOfStop(thrown)
            || (cancelled && thrown instanceof CancellationException);
    return wasTold ? null : thrown;
  }

  private boolean isOfStop(Throwable thrown) {
    return settings.isStopped()
        && Failures.causes(thrown).anyMatch(RunStoppedException.class::isInstance);
  }
}
