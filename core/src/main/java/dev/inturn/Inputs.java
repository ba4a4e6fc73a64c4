package dev.inturn;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.pull.CursorSource;
import dev.inturn.engine.pull.PublisherSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Inputs whose reading can throw a checked exception: a cursor, a file, or the {@link Results} of
 * an earlier stage. The run throws that exception as it is, after the results of the inputs before
 * it.
 *
 * <pre>{@code
 * var pages = Jobs.atMost(32).map(Inputs.lines(urls), this::fetch);
 * var records = Jobs.perCore().flatMap(pages, page -> parse(page).stream());
 * Jobs.atMost(4).forEachBatch(records, 500, Duration.ofMillis(200), this::upload);
 * }</pre>
 *
 * <h2>Stages</h2>
 *
 * <p>A pipeline of stages is one run to its user. Nothing starts before the terminal call, and no
 * stage is running when that returns. The source is closed after the last stage has ended. Each
 * stage keeps its own settings and its own context. A failure cancels the earlier stages at once. A
 * result that the next stage never started goes to its own stage's {@link Results#onDiscard}.
 *
 * @param <T> the input
 * @param <X> the checked exception of reading it
 * @since 1.1
 */
public sealed interface Inputs<T extends @Nullable Object, X extends Exception>
    permits Results, ReadInputs {
  /** Returns what {@code next} gives, call after call, until it gives null. */
  static <T, X extends Exception> Inputs<T, X> untilNull(Task<? extends @Nullable T, X> next) {
    Checks.given("next", next);
    return new ReadInputs<>(CursorSource.<T>of(() -> next::call));
  }

  /**
   * Returns what a publisher gives, for the calls that take no publisher themselves. It is read as
   * by {@link Jobs#map(Flow.Publisher, Job)}, and each run subscribes once.
   *
   * @param <X> whatever the jobs throw. The publisher's error is thrown as it is, even if it is
   *     another checked exception
   * @since 1.2
   */
  static <T, X extends Exception> Inputs<T, X> from(Flow.Publisher<? extends T> publisher) {
    return new ReadInputs<>(PublisherSource.<T>of(Checks.given("publisher", publisher)));
  }

  /**
   * Returns the lines of a text file, without their line ends. Each run opens the file and closes
   * it.
   *
   * <p>The file is in UTF-8, or in UTF-16 or UTF-32 if it starts with a byte-order mark. Such marks
   * are dropped. A line that cannot be decoded is an {@code IOException} that gives its number.
   */
  static Inputs<String, IOException> lines(Path file) {
    Checks.given("file", file);
    return new ReadInputs<>(CursorSource.of(() -> new LineReader(file)));
  }

  /**
   * Returns the stream's bytes in new arrays of this size. Only the last can be shorter, and none
   * is empty. The stream stays the caller's to close.
   *
   * @throws IllegalArgumentException if {@code size} is less than 1
   */
  static Inputs<byte[], IOException> chunks(InputStream in, int size) {
    Checks.given("in", in);
    Checks.atLeast(1, "size", size);
    return new ReadInputs<>(CursorSource.of(() -> new ChunkReader(in, size)));
  }
}
