package dev.inturn.io;

import static dev.inturn.engine.base.Checks.given;

import dev.inturn.Job;
import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.journal.JournalFile;
import dev.inturn.engine.journal.Text;
import dev.inturn.engine.journal.TypedJournal;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file that keeps the result of each job, so that a later run need not run the job again. See
 * {@link dev.inturn.Results#journal}.
 *
 * <pre>{@code
 * try (Journal<String> journal = Journal.ofText(Path.of("answers.journal"))) {
 *   Jobs.atMost(32).map(prompts, this::ask).journal(journal, prompt -> prompt).forEach(out::println);
 * }
 * }</pre>
 *
 * <p>A result is with the operating system before its job's slot is free. So if the process is
 * killed, only the jobs that were running are repeated. Results are synced to the disk within a
 * second, and by {@link #close}. A record that was cut short is dropped, and the job of a damaged
 * one runs again.
 *
 * <p>One run at a time can use a journal. It needs about 30 bytes of memory for each record of an
 * earlier run, and none for the results. Do not open the file in any other way while the journal is
 * open: on most systems, closing it then releases the lock that keeps other processes out.
 *
 * @param <R> the result
 * @since 1.2
 */
public final class Journal<R extends @Nullable Object> implements Closeable {
  private final TypedJournal<R> typed;

  private Journal(TypedJournal<R> typed) {
    this.typed = typed;
  }

  /**
   * Opens a journal of strings, or creates it.
   *
   * @throws IOException as {@link #of} does
   */
  public static Journal<String> ofText(Path file) throws IOException {
    return of(file, Text::encode, Text::decode);
  }

  /**
   * Opens a journal, or creates it, and reads it through once. {@code encode} is called by several
   * jobs at once, and {@code decode} by the consumer. A null result is kept without either. If one
   * throws, the run ends.
   *
   * @throws IOException if the file cannot be opened, is not a journal, has a later format or is
   *     open elsewhere. It is then left as it is
   */
  public static <R extends @Nullable Object> Journal<R> of(
      Path file, Job<R, byte[], IOException> encode, Job<byte[], R, IOException> decode)
      throws IOException {
    given("encode", encode);
    given("decode", decode);
    JournalFile opened = new JournalFile(given("file", file), SystemClock.INSTANCE);
    return new Journal<>(new TypedJournal<>(opened, encode, decode));
  }

  /**
   * Syncs the file and lets others open it. A run that still uses the journal fails.
   *
   * @throws IOException if a result may not have reached the disk
   */
  @Override
  public void close() throws IOException {
    typed.file().close();
  }
}
