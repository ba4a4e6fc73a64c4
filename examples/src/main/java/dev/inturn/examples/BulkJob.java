package dev.inturn.examples;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.inturn.Inputs;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import dev.inturn.RunStoppedException;
import dev.inturn.StopSignal;
import dev.inturn.io.Journal;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import me.tongfei.progressbar.ProgressBar;
import tools.jackson.databind.json.JsonMapper;

/**
 * Sends each prompt of a file of JSON lines to a paid API, and writes the answers in the same
 * order. Stop it with Ctrl-C, or kill it, and run it again: it goes on where it was.
 */
public final class BulkJob {
  /** A line of the input. */
  public record Prompt(String id, String text) {}

  /** A line of the output. */
  public record Answer(String id, String text) {}

  private static final class Throttled extends IOException {
    private static final long serialVersionUID = 1;

    Throttled() {
      super("the server has answered with status 429");
    }
  }

  private static final JsonMapper JSON = new JsonMapper();

  private final URI server;
  private final HttpClient client =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

  // A little below the server's limits, since a request arrives some time after its job has
  // started.
  private final Limiter requests = Limiter.rate(ModelServer.REQUESTS_PER_SECOND, ofMillis(1100));
  private final Limiter tokens = Limiter.rate(ModelServer.TOKENS_PER_SECOND, ofMillis(1100));

  private BulkJob(URI server) {
    this.server = server;
  }

  private void run(Path prompts, Path answers) throws IOException, InterruptedException {
    Retry retry =
        Retry.attempts(8).backoff(ofMillis(100), ofSeconds(5)).when(e -> e instanceof Throttled);
    try (var stop = StopSignal.onShutdown(ofSeconds(20));
        var journal = Journal.ofText(Path.of(answers + ".journal"));
        var out = Files.newBufferedWriter(answers);
        var progress = new ProgressBar("prompts", countLines(prompts))) {
      Jobs.atMost(32)
          .limiter(requests)
          .retry(retry)
          .stopOn(stop)
          .map(Inputs.lines(prompts), this::ask)
          .cost(tokens, line -> line.isBlank() ? 0 : ModelServer.tokensOf(parse(line).text()))
          .journal(journal, line -> line)
          .forEach(
              answer -> {
                out.write(answer);
                progress.step();
              });
    }
  }

  private static Prompt parse(String line) {
    Prompt prompt = JSON.readValue(line, Prompt.class);
    if (Objects.isNull(prompt) || Objects.isNull(prompt.text())) {
      throw new IllegalArgumentException("this line has no \"text\": " + line);
    }
    return prompt;
  }

  /** Returns the line of output for a line of input, and nothing for a blank one. */
  private String ask(String line) throws IOException, InterruptedException {
    if (line.isBlank()) {
      return "";
    }
    Prompt prompt = parse(line);
    HttpRequest request =
        HttpRequest.newBuilder(server)
            .timeout(ofSeconds(15))
            .POST(HttpRequest.BodyPublishers.ofString(prompt.text()))
            .build();
    HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() == 429) {
      requests.pause(ofSeconds(response.headers().firstValueAsLong("Retry-After").orElse(0)));
      throw new Throttled();
    } else if (response.statusCode() != 200) {
      throw new IOException("status " + response.statusCode() + " for prompt " + prompt.id());
    }
    return JSON.writeValueAsString(new Answer(prompt.id(), response.body())) + "\n";
  }

  private static long countLines(Path file) throws IOException, InterruptedException {
    AtomicLong count = new AtomicLong();
    Jobs.atMost(1).forEach(Inputs.lines(file), _ -> count.incrementAndGet());
    return count.get();
  }

  static void writeSample(Path prompts, int count) throws IOException {
    try (Writer out = Files.newBufferedWriter(prompts, StandardOpenOption.CREATE_NEW)) {
      for (int i = 0; i < count; i++) {
        out.write(
            JSON.writeValueAsString(new Prompt("p" + i, "say " + i + " again".repeat(i % 40)))
                + "\n");
      }
    }
  }

  /**
   * Takes a folder. It answers {@code prompts.jsonl} there, which it makes up if there is none. A
   * second argument is the address of a {@link ModelServer} that is running already.
   */
  public static void main(String[] args) throws IOException, InterruptedException {
    if (args.length == 0) {
      System.err.println("usage: examples/run BulkJob FOLDER");
      System.exit(2);
    }
    Path prompts = Files.createDirectories(Path.of(args[0])).resolve("prompts.jsonl");
    if (Files.notExists(prompts)) {
      writeSample(prompts, 3000);
    }
    try (ModelServer own = args.length > 1 ? null : new ModelServer()) {
      new BulkJob(own != null ? own.address() : URI.create(args[1]))
          .run(prompts, prompts.resolveSibling("answers.jsonl"));
    } catch (RunStoppedException e) {
      System.err.println("Stopped after " + e.delivered() + " answers. Run it again to go on.");
    }
  }
}
