package dev.inturn.cli.run;

import dev.inturn.RunStoppedException;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.text.CommandError;
import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.PrintStream;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/*
 * One thread reads jobs and adds them to an OutputGroup, whose workers each run a process. The main
 * thread waits until the input has ended or the run stops, and then joins the group. The reader is
 * left behind if it waits for input.
 *
 * The group is never cancelled, because what the jobs have printed must still come out. To stop, the
 * ProcessSupervisor raises the group's StopSignal, and ends the processes if that is asked for.
 */
final class Feeder {
  /** How many jobs are read beyond the running ones. The window bounds the finished ones. */
  private static final int READ_AHEAD = 64;

  /** Well below a semaphore's maximum, since jobs give back room before their batch takes it. */
  private static final int MOST_ROOM = 1 << 30;

  private final NewJobs jobs;
  private final @Nullable JobTag tag;
  private final JobRunner runner;
  private final Delivery delivery;
  private final RunStatus status;
  private final CountDownLatch noMoreJobs = new CountDownLatch(1);
  private final Semaphore room;

  /** How many jobs take their room together, so that the reader is not woken for each. */
  private final int batch;

  Feeder(
      Configuration config,
      int slots,
      NewJobs jobs,
      @Nullable JobTag tag,
      JobRunner runner,
      Delivery delivery) {
    this.jobs = jobs;
    this.tag = tag;
    this.runner = runner;
    this.delivery = delivery;
    status = jobs.status();
    room = new Semaphore((int) Math.min(slots + ahead(config) - 1, MOST_ROOM));
    batch = config.input().feedsJobs() ? 1 : READ_AHEAD / 2;
    jobs.supervisor().onStop(noMoreJobs::countDown);
  }

  private static long ahead(Configuration config) {
    if (config.input().feedsJobs()) {
      // The reader of a shared stream goes on while every slot is taken.
      return config.input().sharesStream() ? 2 : 1;
    }
    // Reading far ahead tells the total of a list that comes through a pipe.
    return config.output().display().counts() ? MOST_ROOM : READ_AHEAD;
  }

  /** Returns once the last job that was started has been printed. */
  void run(OutputGroup.Builder printing) throws InterruptedException {
    try (OutputGroup<InterruptedException> group = printing.open()) {
      DaemonThreads.start(() -> feed(group));
      noMoreJobs.await();
      group.join();
    } catch (RunStoppedException _) {
      status.dropped();
    } catch (RuntimeException | Error e) {
      status.fault(CommandError.of(e));
    }
  }

  private void feed(OutputGroup<InterruptedException> group) {
    try {
      long added = 0;
      for (CommandJob job = jobs.next(); job != null; job = jobs.next()) {
        TrackedJob tracked = new TrackedJob(job, jobs.records().stored(job));
        runner.queued(tracked);
        delivery.queued(tracked);
        group.add(
            tag(tracked),
            (out, err) -> attempt(tracked, out, err),
            () -> delivery.written(tracked));
        if (++added % batch == 0) {
          room.acquire(batch);
        }
      }
    } catch (Throwable t) {
      status.inputFault(CommandError.of(t));
    } finally {
      noMoreJobs.countDown();
    }
  }

  /** If the group fails, the main thread must hear of it: the reader may be waiting for room. */
  private void attempt(TrackedJob tracked, PrintStream out, PrintStream err) {
    try {
      runner.attempt(tracked, out, err);
    } catch (JobRunner.Again again) {
      throw again;
    } catch (RuntimeException | Error e) {
      status.fault(CommandError.of(e));
    } finally {
      if (Thread.currentThread().isInterrupted()) {
        noMoreJobs.countDown();
      }
    }
    room.release();
  }

  private Tag tag(TrackedJob tracked) {
    JobTag given = tag;
    CommandJob job = tracked.state.job();
    return given == null
        ? Tag.NONE
        : Tag.ofBytes(
            () -> given.bytes(1, job, tracked.values()),
            () -> given.bytes(2, job, tracked.values()));
  }
}
