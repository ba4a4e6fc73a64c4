package dev.inturn.io;

import static dev.inturn.engine.base.Checks.given;

import dev.inturn.Action;
import dev.inturn.Jobs;
import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.PrivateFields;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.output.OutputOptions;
import dev.inturn.engine.output.OutputRun;
import dev.inturn.engine.text.Charsets;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Runs jobs concurrently, and prints what they print as if they had run one after another.
 *
 * <pre>{@code
 * try (OutputGroup<IOException> group = OutputGroup.builder(Jobs.perCore()).open()) {
 *   for (Path file : files) {
 *     group.add((stdout, stderr) -> grep(pattern, file, stdout, stderr));
 *   }
 *   group.join();
 * }
 * }</pre>
 *
 * <h2>Order</h2>
 *
 * <p>The oldest unfinished job, the head, writes straight to the destinations. Later jobs are held,
 * with the interleaving of their two streams, until their turn. A failed job's output comes out
 * before its exception, and so does that of every attempt before a retry. Under {@link
 * Jobs#completionOrder}, jobs come out whole as they finish.
 *
 * <h2>Threads</h2>
 *
 * <p>Any thread may call any method. The destinations are written by one thread at a time, are
 * flushed whenever the group would otherwise wait, and are never closed. A write to them that fails
 * ends the run with {@code UncheckedIOException}, also when a {@code PrintStream} swallows the
 * error. A job's time-out never interrupts such a write; the end of the group does, which closes a
 * destination that is an interruptible channel. To nest groups, give the inner one a job's streams
 * as its destinations.
 *
 * <h2>After the end</h2>
 *
 * <p>Once a failure has ended the run, adding throws that same failure, also in callers that were
 * blocked. After {@link #cancel} or {@link #close} it throws {@code CancellationException}, and
 * after {@link #join}, {@code IllegalStateException}. After a {@linkplain Jobs#stopOn stop} it
 * throws {@link dev.inturn.RunStoppedException}.
 *
 * @param <X> the checked exception of the jobs
 */
public final class OutputGroup<X extends Exception> implements AutoCloseable {
  private final OutputRun run;

  private OutputGroup(OutputRun run) {
    this.run = run;
  }

  /** Starts to describe a group whose jobs run under these settings. */
  public static Builder builder(Jobs jobs) {
    return new Builder(given("jobs", jobs));
  }

  /**
   * Adds a job, which starts as soon as a slot is free. It blocks while the window is full, except
   * when called from this group's own jobs.
   *
   * @throws X if a job's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; the job was then not added
   */
  public void add(OutputJob<? extends X> job) throws X, InterruptedException {
    add(Tag.NONE, job);
  }

  /**
   * As {@link #add(OutputJob)}, with a tag before each of the job's lines.
   *
   * @throws X if a job's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; nothing was then added
   */
  public void add(Tag tag, OutputJob<? extends X> job) throws X, InterruptedException {
    run.add(given("tag", tag)::on, given("job", job), null);
  }

  /**
   * As {@link #add(Tag, OutputJob)}, and calls {@code written} if the job has succeeded, once its
   * output has been flushed: the place to record it as done. These calls run one at a time, in
   * turn, on a thread of the group. One that throws ends the run under every policy.
   *
   * @throws X if a job's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; nothing was then added
   */
  public void add(Tag tag, OutputJob<? extends X> job, Action<? extends X> written)
      throws X, InterruptedException {
    run.add(given("tag", tag)::on, given("job", job), given("written", written));
  }

  /**
   * Waits until all output is written, including that of jobs added meanwhile, and no thread is
   * left. Then it throws the run's failure, if there is one.
   *
   * @throws X if a job has thrown it
   * @throws java.io.UncheckedIOException if a destination failed, or spilled output was unreadable
   * @throws InterruptedException if interrupted, after cancelling the run and waiting for it
   * @throws java.util.concurrent.CancellationException if the group was cancelled
   * @throws IllegalStateException if called from one of its own jobs
   */
  public void join() throws X, InterruptedException {
    run.join();
  }

  /** Interrupts the running jobs, starts no more and drops held output, without waiting. */
  public void cancel() {
    run.cancel();
  }

  /**
   * Cancels what is left and waits for it, unless called from one of its own jobs. After a
   * {@linkplain Jobs#stopOn stop}, it first lets the work finish that has started, for as long as
   * the grace lasts. Then it gives back the spill file and the captured system streams.
   *
   * @throws IllegalStateException if jobs were added and nobody has joined, cancelled or been
   *     thrown the failure; any failure is attached
   */
  @Override
  public void close() {
    run.close();
  }

  /** The options of a group. Not thread-safe; it can open any number of groups. */
  public static final class Builder {
    private final Jobs jobs;
    private final OutputOptions options = new OutputOptions();

    private Builder(Jobs jobs) {
      this.jobs = jobs;
    }

    /** Sets where the jobs' first stream goes. The default is {@code System.out}. */
    public Builder stdout(OutputStream destination) {
      options.stdout = given("stdout", destination);
      return this;
    }

    /** Sets where the jobs' second stream goes. The default is {@code System.err}. */
    public Builder stderr(OutputStream destination) {
      options.stderr = given("stderr", destination);
      return this;
    }

    /**
     * Sets how text is encoded. The default is the destination's charset if it is a {@code
     * PrintStream}, and otherwise the JVM's. On Java 17 a {@code PrintStream} does not tell, so
     * name the charset of one that you made yourself.
     *
     * @throws IllegalArgumentException unless it writes a line feed as ASCII does
     */
    public Builder charset(Charset charset) {
      options.charset = Charsets.checked(given("charset", charset));
      return this;
    }

    /** Puts this text, as it is, between jobs that print on stdout. */
    public Builder separator(String stdout) {
      return separators(stdout, "");
    }

    /** Puts each text, as it is, between the jobs that print on its stream. */
    public Builder separators(String stdout, String stderr) {
      options.separators = Tag.of(stdout, stderr)::on;
      return this;
    }

    /** As {@link #separators(String, String)}, for bytes. */
    public Builder separators(byte[] stdout, byte[] stderr) {
      byte[] out = given("stdout", stdout).clone();
      byte[] err = given("stderr", stderr).clone();
      options.separators = Tag.ofBytes(() -> out, () -> err)::on;
      return this;
    }

    /**
     * Writes each job's stderr after all of its stdout. If the head's stderr cannot be spilled, it
     * exceeds the memory budget, since the head has nobody to wait for.
     */
    public Builder stderrLast() {
      options.stderrLast = true;
      return this;
    }

    /**
     * Holds the head's output too until it has finished. A head that can be held no longer, in
     * memory or on disk, goes live.
     */
    public Builder wholeJobs() {
      options.wholeJobs = true;
      return this;
    }

    /**
     * Drops the output of attempts that are followed by a retry. This implies {@link #wholeJobs},
     * and a head that cannot be spilled exceeds the memory budget.
     */
    public Builder lastAttemptOnly() {
      options.lastAttemptOnly = true;
      return wholeJobs();
    }

    /**
     * Holds nothing: every write goes out at once, mixed with those of other jobs. For debugging.
     * It cannot be combined with {@link #stderrLast} or {@link #wholeJobs}.
     */
    public Builder passThrough() {
      options.passThrough = true;
      return this;
    }

    /** Limits the memory for held output, that of finished jobs included. The default is 16 MB. */
    public Builder memoryBudget(long bytes) {
      Checks.atLeast(0, "memoryBudget", bytes);
      options.memoryBudget = bytes;
      return this;
    }

    /** Limits the share of the memory budget that one job can take. */
    public Builder jobBudget(long bytes) {
      Checks.atLeast(0, "jobBudget", bytes);
      options.jobBudget = bytes;
      return this;
    }

    /**
     * Sets where output past the budget goes: into one unlinked file, made when first needed. The
     * default is {@code java.io.tmpdir}. If the file cannot be made or grow, writers pause.
     *
     * @throws IllegalArgumentException if this is not a writable directory
     */
    public Builder spillTo(Path directory) {
      if (!Files.isDirectory(given("spillTo", directory)) || !Files.isWritable(directory)) {
        throw new IllegalArgumentException(
            "spillTo must be a writable directory, but is " + directory);
      }
      options.spillDirectory = directory.toFile();
      return this;
    }

    /**
     * Keeps output off the disk: past the budget, writers pause until there is room or their turn
     * comes. A pause lends the job's permits, and does not count against its time-out.
     */
    public Builder noSpill() {
      options.spillDirectory = null;
      return this;
    }

    /**
     * Sends what a job's own thread prints on {@code System.out} and {@code System.err} to that
     * job's streams, until the group is closed. Other threads print as before, and so does code
     * that kept one of the two streams from before the group was opened.
     */
    public Builder captureSystemStreams() {
      options.capture = true;
      return this;
    }

    /** Opens a group, which the caller must close. */
    public <X extends Exception> OutputGroup<X> open() {
      if (options.passThrough && (options.stderrLast || options.wholeJobs)) {
        throw new IllegalArgumentException(
            "passThrough holds nothing, so it cannot be combined with "
                + (options.stderrLast ? "stderrLast" : "wholeJobs or lastAttemptOnly"));
      }
      Settings settings = PrivateFields.read(jobs, "settings", Settings.class);
      return new OutputGroup<>(new OutputRun(settings, options));
    }
  }
}
