package dev.inturn;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.io.OutputGroup;
import dev.inturn.io.OutputJob;
import dev.inturn.io.Tag;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random printing under random options, beside a serial run that uses the JDK's streams. */
@org.junit.jupiter.api.Tag("slow")
final class OutputPropertiesTest {
  private static final String TEXT = "ab\né€😀 line\r\n\n";

  @RegisterExtension final Audit audit = new Audit();
  @TempDir Path spill;

  /** Both streams as one string, in which a byte of stderr is a char above 255. */
  private static final class Transcript {
    final StringBuilder chars = new StringBuilder();

    OutputStream stream(int mark) {
      return new OutputStream() {
        @Override
        public void write(int value) {
          chars.append((char) (mark + (value & 0xff)));
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
          char[] marked = new char[length];
          for (int i = 0; i < length; i++) {
            marked[i] = (char) (mark + (bytes[offset + i] & 0xff));
          }
          chars.append(marked);
        }
      };
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void outputEqualsThatOfASerialRun(int block) throws Exception {
    for (int seed = block * 80; seed < (block + 1) * 80; seed++) {
      new Trial(seed).check();
    }
  }

  private final class Trial {
    final int seed;
    final Random random;
    final int count;
    final boolean tags;
    final boolean separators;
    final boolean stderrLast;
    final boolean lastAttemptOnly;
    final boolean completionOrder;
    final boolean retries;
    final int failing;
    final Jobs inner;
    final Jobs jobs;

    Trial(int seed) {
      this.seed = seed;
      random = new Random(seed * 0x9E3779B97F4A7C15L);
      count = random.nextInt(20);
      tags = random.nextBoolean();
      separators = random.nextInt(3) == 0;
      stderrLast = random.nextInt(4) == 0;
      lastAttemptOnly = random.nextInt(5) == 0;
      completionOrder = random.nextInt(4) == 0;
      retries = random.nextInt(3) == 0 && (!completionOrder || lastAttemptOnly);
      failing = !completionOrder && random.nextInt(4) == 0 ? random.nextInt(20) : -1;
      boolean virtual = Audit.HAS_VIRTUAL_THREADS && random.nextBoolean();
      Jobs chosen = audit.watch(Jobs.atMost(1 + random.nextInt(5)), virtual);
      chosen = random.nextInt(3) == 0 ? chosen.window(1 + random.nextInt(6)) : chosen;
      inner = random.nextInt(3) == 0 ? chosen.limiter(audit.limiter(1 + seed % 2)) : chosen;
      chosen = completionOrder ? inner.completionOrder() : inner;
      Duration delay = Duration.ofMillis(1);
      Retry retry = seed % 2 == 0 ? Retry.attempts(2) : Retry.attempts(2).backoff(delay, delay);
      jobs = retries ? chosen.retry(retry) : chosen;
    }

    OutputGroup.Builder withBudgets(Jobs settings, Random from) {
      OutputGroup.Builder builder = OutputGroup.builder(settings).charset(UTF_8).spillTo(spill);
      long[] budgets = {0, 1, 30, 500, 20_000, 1 << 20};
      builder.memoryBudget(budgets[from.nextInt(budgets.length)]);
      if (from.nextInt(3) == 0) {
        builder.jobBudget(budgets[from.nextInt(budgets.length)]);
      }
      if (from.nextInt(5) == 0) {
        builder.wholeJobs();
      }
      return from.nextBoolean() ? builder.noSpill() : builder;
    }

    void check() throws Exception {
      Transcript actual = new Transcript();
      OutputGroup.Builder builder =
          withBudgets(jobs, random).stdout(actual.stream(0)).stderr(actual.stream(256));
      builder = separators ? builder.separators("--\n", "==") : builder;
      builder = stderrLast ? builder.stderrLast() : builder;
      builder = lastAttemptOnly ? builder.lastAttemptOnly() : builder;
      List<Integer> turns = new CopyOnWriteArrayList<>();
      Throwable thrown;
      try (OutputGroup<IOException> group = builder.open()) {
        thrown = catchThrowable(() -> addAllAndJoin(group, turns));
      }
      boolean fails = failing >= 0 && failing < count;
      assertThat(thrown == null ? null : thrown.getMessage())
          .as("seed %d: %s", seed, thrown)
          .isEqualTo(fails ? "job " + failing : null);
      List<Integer> succeeded = IntStream.range(0, fails ? failing : count).boxed().toList();
      assertThat(completionOrder ? turns.stream().sorted().toList() : turns).isEqualTo(succeeded);
      if (completionOrder) {
        assertWholeJobsInSomeOrder(actual.chars.toString());
      } else {
        boolean[] used = new boolean[2];
        StringBuilder expected = new StringBuilder();
        for (int i = 0; i < (fails ? failing + 1 : count); i++) {
          expected.append(decorated(i, used));
        }
        assertThat(expected.toString().contentEquals(actual.chars)).as("seed %d", seed).isTrue();
      }
      assertThat(spill).isEmptyDirectory();
    }

    void addAllAndJoin(OutputGroup<IOException> group, List<Integer> turns) throws Exception {
      for (int i = 0; i < count; i++) {
        int index = i;
        Tag tag = tags ? Tag.of(i + ":", i + "é!") : Tag.NONE;
        if (seed % 2 == 0 || completionOrder) {
          group.add(tag, job(i, true), () -> turns.add(index));
        } else {
          group.add(tag, job(i, true));
          if (failing < 0 || i < failing) {
            turns.add(i);
          }
        }
      }
      group.join();
    }

    /** In completion order each job starts with its number, which tells whose output follows. */
    void assertWholeJobsInSomeOrder(String actual) throws Exception {
      List<Integer> left = new ArrayList<>(IntStream.range(0, count).boxed().toList());
      boolean[] used = new boolean[2];
      int at = 0;
      while (!left.isEmpty()) {
        int open = actual.indexOf('<', at);
        int next = Integer.parseInt(actual.substring(open + 1, actual.indexOf('>', open)));
        assertThat(left.removeIf(job -> job == next)).as("seed %d", seed).isTrue();
        String whole = decorated(next, used);
        assertThat(actual.startsWith(whole, at)).as("seed %d, job %d", seed, next).isTrue();
        at += whole.length();
      }
      assertThat(at).isEqualTo(actual.length());
    }

    /** What the serial loop prints for one job, with the options applied byte by byte. */
    String decorated(int index, boolean[] used) throws Exception {
      Transcript plain = new Transcript();
      OutputJob<IOException> job = job(index, false);
      for (int attempt = 0; attempt < (retries ? 2 : 1); attempt++) {
        if (lastAttemptOnly) {
          plain.chars.setLength(0);
        }
        PrintStream out = new PrintStream(plain.stream(0), false, UTF_8);
        PrintStream err = new PrintStream(plain.stream(256), false, UTF_8);
        if (catchThrowable(() -> job.run(out, err)) == null) {
          break;
        }
      }
      String chars = plain.chars.toString();
      if (stderrLast) {
        chars = chars.replaceAll("[^\\x00-\\xff]+", "") + chars.replaceAll("[\\x00-\\xff]+", "");
      }
      StringBuilder result = new StringBuilder();
      boolean[] begun = new boolean[2];
      boolean[] midLine = new boolean[2];
      for (int i = 0; i < chars.length(); i++) {
        char c = chars.charAt(i);
        int stream = c / 256;
        if (separators && !begun[stream] && used[stream]) {
          result.append(marked(stream == 0 ? "--\n" : "==", stream));
        }
        if (tags && !midLine[stream]) {
          result.append(marked(index + (stream == 0 ? ":" : "é!"), stream));
        }
        begun[stream] = true;
        used[stream] = true;
        midLine[stream] = c % 256 != '\n';
        result.append(c);
      }
      return result.toString();
    }

    OutputJob<IOException> job(int index, boolean concurrent) {
      AtomicInteger attempts = new AtomicInteger();
      return (out, err) -> {
        int attempt = attempts.incrementAndGet();
        Random script = new Random((seed * 1000L + index * 10L + attempt) * 0x9E3779B97F4A7C15L);
        if (completionOrder) {
          out.print("<" + index + ">");
        }
        print(script, out, err, concurrent, 0);
        if (index == failing || (retries && attempt == 1 && index % 3 == 0)) {
          throw new IOException("job " + index);
        }
      };
    }

    void print(Random script, PrintStream out, PrintStream err, boolean concurrent, int depth)
        throws IOException, InterruptedException {
      for (int steps = script.nextInt(12); steps > 0; steps--) {
        PrintStream to = script.nextInt(3) == 0 ? err : out;
        switch (script.nextInt(depth < 2 ? 9 : 8)) {
          case 0 -> to.println(script.nextInt());
          case 1 -> TEXT.chars().forEach(c -> to.print((char) c));
          case 2 -> to.printf("%s|%5d%n", TEXT, steps);
          case 3 -> to.write(script.nextInt(256));
          case 4 -> to.println(TEXT.toCharArray());
          case 5 -> Thread.yield();
          case 6, 7 -> writeInPieces(script, to);
          default -> nest(script, out, err, concurrent, depth + 1);
        }
      }
    }

    void nest(Random script, PrintStream out, PrintStream err, boolean concurrent, int depth)
        throws IOException, InterruptedException {
      long[] seeds = script.longs(script.nextInt(4)).toArray();
      OutputGroup.Builder builder = withBudgets(inner, script).stdout(out).stderr(err);
      try (OutputGroup<IOException> group = builder.open()) {
        for (long each : seeds) {
          if (concurrent) {
            group.add((o, e) -> print(new Random(each), o, e, true, depth));
          } else {
            print(new Random(each), out, err, false, depth);
          }
        }
        group.join();
      }
    }
  }

  private static void writeInPieces(Random script, PrintStream to) {
    int kind = script.nextInt(200);
    int repeats = kind == 0 ? 20_000 : kind < 8 ? 1_500 : script.nextInt(20);
    byte[] bytes = TEXT.repeat(repeats).getBytes(UTF_8);
    for (int at = 0; at < bytes.length; ) {
      int piece = Math.min(bytes.length - at, script.nextInt(2 * bytes.length));
      to.write(bytes, at, piece);
      at += piece;
    }
  }

  private static String marked(String text, int stream) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(text.getBytes(UTF_8));
    StringBuilder marked = new StringBuilder();
    bytes.toString(ISO_8859_1).chars().forEach(c -> marked.append((char) (c + 256 * stream)));
    return marked.toString();
  }
}
