package dev.inturn.cli.perl;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Helper;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Resources;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One perl process for the whole run, started when the first expression is defined. Inputs reach it
 * as fields of a message, never as code. A message is a series of NUL-terminated fields, of which
 * the first is the number of the others; evaluator.pl is the other side. Guarded by itself.
 */
public final class Perl {
  /**
   * What an expression has made of an input.
   *
   * @param skips whether it has called {@code skip()}
   */
  public record Result(String text, boolean skips) {}

  private final Environment environment;
  private final int slots;
  private final List<String> expressions = new ArrayList<>();
  private @Nullable OutputStream requests;
  private @Nullable InputStream replies;
  private @Nullable Perl forTrials;

  /** Starts nothing yet. */
  public Perl(Environment environment, int slots) {
    this.slots = slots;
    this.environment = environment;
  }

  /** Compiles an expression, and returns its number. */
  public synchronized int define(String code) {
    if (requests == null) {
      start();
    }
    ask("{=" + Printable.excerpt(code) + "=} is no valid Perl", List.of("define", code));
    expressions.add(code);
    return expressions.size() - 1;
  }

  /**
   * Returns a second process with the expressions so far. Batches are measured there, so that the
   * variables of this one see only the jobs that run.
   */
  public synchronized Perl forTrials() {
    if (forTrials == null) {
      Perl second = new Perl(environment, slots);
      expressions.forEach(second::define);
      forTrials = second;
    }
    return forTrials;
  }

  /**
   * Runs an expression.
   *
   * @param counts the job's number, its slot and the number of jobs
   */
  public synchronized Result evaluate(
      int expression, String value, List<String> inputs, List<Long> counts) {
    List<String> fields = new ArrayList<>(List.of(Integer.toString(expression), value));
    counts.forEach(count -> fields.add(count.toString()));
    fields.addAll(inputs);
    List<String> reply = ask("{= =} failed on '" + Printable.excerpt(value) + "'", fields);
    return new Result(reply.get(1), reply.getFirst().equals("skip"));
  }

  private void start() {
    try {
      environment.locate("perl");
      List<String> program =
          List.of("-e", Resources.text(Perl.class, "evaluator.pl"), Integer.toString(slots));
      Helper helper =
          Helper.start(
              "trap '' HUP; PERL_BADLANG=0 exec perl",
              program,
              environment,
              ProcessBuilder.Redirect.INHERIT,
              () -> {});
      // Time for the code's END blocks, and for the files that it has open.
      helper.allow(Duration.ofSeconds(2));
      requests = helper.process.getOutputStream();
      replies = helper.process.getInputStream();
    } catch (CannotRun _) {
      throw new CommandError(
          "{= =} and the placeholders built on it need perl, and there is none in the path");
    } catch (IOException e) {
      throw new CommandError("cannot start perl", e);
    }
  }

  private List<String> ask(String failure, List<String> fields) {
    try {
      OutputStream out = requireNonNull(requests);
      out.write(Bytes.toArray(fields.size() + "\0" + String.join("\0", fields) + "\0"));
      out.flush();
      List<String> reply = List.of(readField(), readField());
      if (reply.getFirst().equals("error")) {
        throw new CommandError(failure + ": " + reply.get(1).strip());
      }
      return reply;
    } catch (IOException _) {
      throw new CommandError(failure + ": perl has exited");
    }
  }

  private String readField() throws IOException {
    InputStream in = requireNonNull(replies);
    StringBuilder field = new StringBuilder();
    for (int b = in.read(); b != 0; b = in.read()) {
      if (b < 0) {
        throw new EOFException();
      }
      field.append((char) b);
    }
    return field.toString();
  }
}
