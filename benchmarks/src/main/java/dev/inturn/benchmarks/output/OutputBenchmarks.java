package dev.inturn.benchmarks.output;

import dev.inturn.Jobs;
import dev.inturn.benchmarks.Measuring;
import dev.inturn.io.OutputGroup;
import dev.inturn.io.OutputJob;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/** Times ordered output beside the serial loop. Each ratio is the median of alternating rounds. */
public final class OutputBenchmarks {
  private static final int ROUNDS = 7;
  private static final int WARM_UP = 2;
  private static final int BLOCK = 64 << 10;

  private OutputBenchmarks() {}

  public static void main(String[] args) throws Exception {
    if (args.length > 0 && args[0].equals("held")) {
      heldBehindTheHead();
      return;
    }
    byte[] block = new byte[BLOCK];
    compare("the head writes 512 MB, 64 KB at a time", 1, _ -> blocks(block, 8192));
    compare("20,000 jobs print 10 lines each", 20_000, job -> lines(job, 10));
    compare("200,000 jobs print 1 line each", 200_000, job -> lines(job, 1));
    System.exit(
        Measuring.newJvm(List.of("-Xmx128m"), OutputBenchmarks.class, List.of("held"))
            .inheritIO()
            .start()
            .waitFor());
  }

  private static OutputJob<IOException> blocks(byte[] block, int count) {
    return (out, _) -> {
      for (int i = 0; i < count; i++) {
        out.write(block, 0, block.length);
      }
    };
  }

  private static OutputJob<IOException> lines(int job, int count) {
    return (out, _) -> {
      for (int i = 0; i < count; i++) {
        out.println("line " + i + " of job " + job);
      }
    };
  }

  private static void compare(String name, int count, IntFunction<OutputJob<IOException>> jobs)
      throws IOException, InterruptedException {
    double[] ratios = new double[ROUNDS];
    for (int round = -WARM_UP; round < ROUNDS; round++) {
      double ratio = (double) time(true, count, jobs) / time(false, count, jobs);
      ratios[Math.max(0, round)] = ratio;
    }
    Arrays.sort(ratios);
    System.out.printf(
        "%-44s %.2f x the serial time (%.2f to %.2f)%n",
        name, ratios[ROUNDS / 2], ratios[0], ratios[ROUNDS - 1]);
  }

  /** The stream is built as the JDK builds {@code System.out}, on a file. */
  private static long time(boolean grouped, int count, IntFunction<OutputJob<IOException>> jobs)
      throws IOException, InterruptedException {
    Path file = Files.createTempFile("inturn", ".out");
    try (PrintStream out =
        new PrintStream(new BufferedOutputStream(new FileOutputStream(file.toFile())), true)) {
      long start = System.nanoTime();
      if (grouped) {
        try (OutputGroup<IOException> group =
            OutputGroup.builder(Jobs.perCore()).stdout(out).open()) {
          for (int i = 0; i < count; i++) {
            group.add(jobs.apply(i));
          }
          group.join();
        }
      } else {
        for (int i = 0; i < count; i++) {
          jobs.apply(i).run(out, System.err);
        }
      }
      return System.nanoTime() - start;
    } finally {
      Files.delete(file);
    }
  }

  private static void heldBehindTheHead() throws IOException, InterruptedException {
    int jobs = 20;
    CheckedOutputStream serial = checksummed();
    for (int i = 0; i < jobs; i++) {
      filled(i).run(new PrintStream(serial), System.err);
    }
    CheckedOutputStream grouped = checksummed();
    CountDownLatch allHeld = new CountDownLatch(jobs);
    long start = System.nanoTime();
    try (OutputGroup<IOException> group =
        OutputGroup.builder(Jobs.atMost(4)).stdout(grouped).open()) {
      group.add((_, _) -> allHeld.await());
      for (int i = 0; i < jobs; i++) {
        OutputJob<IOException> job = filled(i);
        group.add(
            (out, err) -> {
              job.run(out, err);
              allHeld.countDown();
            });
      }
      group.join();
    }
    if (serial.getChecksum().getValue() != grouped.getChecksum().getValue()) {
      throw new IOException("the output differs from that of the serial loop");
    }
    System.out.printf(
        "5 GB held behind the head in a 128 MB heap: intact, %.1f s%n",
        (System.nanoTime() - start) / 1e9);
  }

  private static OutputJob<IOException> filled(int job) {
    byte[] block = new byte[BLOCK];
    Arrays.fill(block, (byte) job);
    return blocks(block, 4096);
  }

  private static CheckedOutputStream checksummed() {
    return new CheckedOutputStream(OutputStream.nullOutputStream(), new CRC32C());
  }
}
