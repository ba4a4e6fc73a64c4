package dev.inturn;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Plan.Upset;
import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/** An output group whose jobs print before and after their work, under budgets that pause them. */
final class OutputTrial extends Trial {
  private static final Integer[] BUDGETS = {0, 40, 2_000, 1 << 20};

  private final int budget = plan.any(BUDGETS);

  /** A paused job keeps its slot, so jobs that wait for each other need the spill file. */
  private final boolean spills = plan.jobsWaitForEachOther() || plan.oneIn(3);

  private final boolean stderrLast = plan.oneIn(4);
  private final boolean wholeJobs = plan.oneIn(4);

  /** In completion order, other jobs may come between two attempts that have printed. */
  private final boolean lastAttemptOnly = plan.oneIn(6) || (plan.unordered && plan.attempts > 1);

  private final boolean destinationFails = plan.upset == Upset.STOP && plan.oneIn(2);
  private final int longestPadding = plan.count < 100 && plan.oneIn(8) ? 9_000 : 20;
  private final int[] paddings = plan.random.ints(plan.count, 0, longestPadding).toArray();

  /** Whether jobs print from several threads at once, or through a group of their own. */
  private final boolean printsFromThreads = plan.count < 100 && plan.oneIn(3);

  // One thread at a time has each of these. That they need no lock is one of the promises.
  private final StringBuilder printed = new StringBuilder();
  private final List<Integer> written = new ArrayList<>();

  OutputTrial(Plan plan, Place place) {
    super(plan, place);
  }

  @Override
  String describe() {
    return super.describe()
        + String.format(
            ", budget: %d, spills: %b, stderrLast: %b, wholeJobs: %b, lastAttemptOnly: %b,"
                + " from threads: %b",
            budget, spills, stderrLast, wholeJobs, lastAttemptOnly, printsFromThreads);
  }

  private final class Destination extends OutputStream {
    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      if (destinationFails && printed.length() >= 10 * plan.upsetAt) {
        upset = true;
        throw new IOException("no space left", planted);
      }
      printed.append(new String(bytes, offset, length, US_ASCII));
    }
  }

  @Override
  void run(Jobs jobs) throws Exception {
    OutputGroup.Builder builder =
        OutputGroup.builder(jobs)
            .stdout(new Destination())
            .stderr(new Destination())
            .memoryBudget(budget);
    builder = spills ? builder : builder.noSpill();
    builder = stderrLast ? builder.stderrLast() : builder;
    builder = wholeJobs ? builder.wholeJobs() : builder;
    builder = lastAttemptOnly ? builder.lastAttemptOnly() : builder;
    try (OutputGroup<Exception> group = builder.open()) {
      try {
        for (int input : EntryPoint.range(plan.count)) {
          if (plan.upsets(Upset.STOP, input) && !destinationFails) {
            upset = true;
            group.cancel();
          }
          group.add(Tag.NONE, (out, err) -> print(input, out, err), () -> noteWritten(input));
        }
      } catch (InterruptedException e) {
        group.cancel();
        throw e;
      }
      group.join();
    }
  }

  private void noteWritten(int input) {
    expectContext("a written action");
    written.add(input);
  }

  private String opening(int input) {
    return "[" + input + ".".repeat(paddings[input]);
  }

  private void print(int input, PrintStream out, PrintStream err) throws Exception {
    if (printsFromThreads) {
      out.print("[" + input);
      pad(input, out);
    } else {
      out.print(opening(input));
    }
    // A job that was interrupted in a pause may exceed its limiter.
    if (Thread.interrupted()) {
      expect(mayBeInterrupted(input), "a stray interrupt");
      throw new InterruptedException();
    }
    job(input);
    // The job may have interrupted itself, which would end a pause.
    boolean unused = Thread.interrupted();
    err.print("]");
  }

  /** Prints the padding in three parts, whose order does not show. */
  private void pad(int input, PrintStream out) throws Exception {
    List<String> parts =
        IntStream.range(0, 3).mapToObj(i -> ".".repeat((paddings[input] + i) / 3)).toList();
    Jobs inner = place.audit().watch(Jobs.atMost(3));
    if (input % 3 == 0) {
      inner.forEach(parts, out::print);
    } else if (input % 3 == 1) {
      Threading.onHelpers(parts.stream().<Action<Exception>>map(p -> () -> out.print(p)).toList());
    } else {
      inner = pool() == null ? inner : inner.limiter(pool().limiter());
      try (OutputGroup<Exception> group =
          OutputGroup.builder(inner).stdout(out).noSpill().memoryBudget(budget).open()) {
        try {
          for (String part : parts) {
            group.add((innerOut, innerErr) -> innerOut.print(part));
          }
        } catch (InterruptedException e) {
          group.cancel();
          throw e;
        }
        group.join();
      }
    }
  }

  private String outputOf(int input) {
    int attempts =
        lastAttemptOnly || plan.upsets(Upset.JOB_ERROR, input)
            ? 1
            : Math.min(plan.attempts, plan.failingAttempts[input] + 1);
    return opening(input).repeat(attempts) + (plan.fails(input) ? "" : "]");
  }

  @Override
  boolean wasCutShort(Throwable thrown) {
    if (upset && plan.upset == Upset.STOP) {
      Class<?> due = destinationFails ? UncheckedIOException.class : CancellationException.class;
      return due.isInstance(thrown) || super.wasCutShort(thrown);
    }
    return super.wasCutShort(thrown);
  }

  @Override
  void check(Throwable thrown) {
    String text = printed.toString();
    List<Integer> inputs = EntryPoint.range(plan.count);
    List<Integer> fatal = inputs.stream().filter(this::isFatal).toList();
    boolean race = isRace() && !fatal.isEmpty();
    int end = fatal.isEmpty() ? plan.count : fatal.get(0) + 1;
    String serial = IntStream.range(0, end).mapToObj(this::outputOf).collect(joining());
    if (plan.count < 100) {
      assertThat(written).as("jobs reported as written").allMatch(i -> text.contains(outputOf(i)));
    }
    if (!plan.unordered && !race) {
      assertThat(serial).startsWith(text);
    }
    if (wasCutShort(thrown)) {
      return;
    }
    if (!race) {
      assertThat(text).hasSameSizeAs(serial);
      assertThat(written.stream().sorted().toList())
          .isEqualTo(inputs.stream().filter(i -> i < end && !plan.fails(i)).toList());
    }
    List<Integer> failing = fatal.isEmpty() ? inputs.stream().filter(plan::fails).toList() : fatal;
    if (failing.isEmpty()) {
      assertThat(thrown).isNull();
      assertThat(upset && destinationFails).as("a failed write that was not thrown").isFalse();
    } else {
      int input = inputOf(thrown);
      assertThat(input).isIn(race ? failing : failing.subList(0, 1));
      if (!(upset && destinationFails)) {
        assertThat(text).as("the output before the exception").contains(outputOf(input));
      }
    }
  }
}
