package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.io.Journal;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A long job in a JVM of its own, which notes each call that it makes as a service would bill it.
 */
record ResumedProgram(Path folder, int form) {
  static final int INPUTS = 1500;
  private static final int SLOTS = 8;
  private static final int BATCH = 3;
  private static final int BATCHES = 3;

  /** The shell runs {@code limits} first. */
  Process start(String limits) throws IOException {
    return new ProcessBuilder(
            "sh",
            "-c",
            limits + " exec \"$@\"",
            "sh",
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "-cp",
            System.getProperty("java.class.path"),
            ResumedProgram.class.getName(),
            folder.toString(),
            String.valueOf(form))
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("printed").toFile())
        .start();
  }

  /** Returns what it has printed. */
  String runToTheEnd(String limits) throws IOException, InterruptedException {
    return awaitEnd(start(limits));
  }

  String awaitEnd(Process process) throws IOException, InterruptedException {
    try {
      process.waitFor();
      return Files.readString(folder.resolve("printed"));
    } finally {
      process.destroyForcibly();
    }
  }

  /** Each call for an input adds one byte to a file. */
  long calls() {
    return folder.resolve("calls").toFile().length();
  }

  /** How many inputs one kill may repeat. */
  int mostAtOnce() {
    return SLOTS * (form == BATCHES ? BATCH : 1);
  }

  long kept() throws IOException, InterruptedException {
    Path copy =
        Files.copy(
            folder.resolve("journal"), folder.resolve("copy"), StandardCopyOption.REPLACE_EXISTING);
    try (Journal<String> journal = Journal.ofText(copy)) {
      return Jobs.atMost(1)
          .map(range(INPUTS), i -> "")
          .journal(journal, String::valueOf)
          .toList()
          .stream()
          .filter(answer -> !answer.isEmpty())
          .count();
    }
  }

  void check(int kills) {
    assertThat(folder.resolve("output"))
        .hasContent(
            range(INPUTS).stream().map(i -> answer(i) + "\n").collect(Collectors.joining()));
    assertThat(calls()).isBetween((long) INPUTS, INPUTS + (long) kills * mostAtOnce());
  }

  private static String answer(int input) {
    return "answer " + input;
  }

  private static String ask(OutputStream calls, int input) throws IOException {
    calls.write('.');
    LockSupport.parkNanos(
        ThreadLocalRandom.current().nextInt(input % 100 == 0 ? 30_000_000 : 2_000_000));
    return answer(input);
  }

  private Results<Integer, String, Exception> describe(Jobs jobs, OutputStream calls) {
    Stream<Integer> inputs = range(INPUTS).stream();
    return switch (form) {
      case 0 -> jobs.map(inputs, i -> ask(calls, i));
      case 1 -> jobs.flatMap(inputs, i -> Stream.of(ask(calls, i)));
      case 2 ->
          jobs.mapAsync(
              inputs,
              i -> {
                calls.write('.');
                return new CompletableFuture<String>()
                    .completeOnTimeout(answer(i), i % 7, MILLISECONDS);
              });
      default ->
          jobs.mapBatches(
              inputs,
              BATCH,
              ofMillis(5),
              (List<Integer> batch) -> {
                List<String> answers = new ArrayList<>();
                for (int input : batch) {
                  answers.add(ask(calls, input));
                }
                return answers;
              });
    };
  }

  public static void main(String[] args) throws Exception {
    ResumedProgram program = new ResumedProgram(Path.of(args[0]), Integer.parseInt(args[1]));
    try (StopSignal stop = StopSignal.onShutdown(ofSeconds(30));
        Journal<String> journal = Journal.ofText(program.folder.resolve("journal"));
        OutputStream calls = new FileOutputStream(program.folder.resolve("calls").toFile(), true);
        Writer out = Files.newBufferedWriter(program.folder.resolve("output"))) {
      program
          .describe(Jobs.atMost(SLOTS).stopOn(stop), calls)
          .journal(journal, String::valueOf)
          .forEach(answer -> out.write(answer + "\n"));
    } catch (RunStoppedException e) {
      System.out.print("delivered " + e.delivered());
    }
  }
}
