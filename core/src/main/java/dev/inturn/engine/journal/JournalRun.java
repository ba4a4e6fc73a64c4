package dev.inturn.engine.journal;

import static java.util.Objects.requireNonNull;

import dev.inturn.Job;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One run's use of a journal. A kept result is read only at its turn, so it takes no memory while
 * it waits. What goes wrong with the file is an {@code UncheckedIOException} that names it.
 */
public final class JournalRun {
  private static final int BUFFER = 8 * 1024;

  private final JournalFile file;
  private final Job<Object, byte[], IOException> encode;
  private final Job<byte[], ?, IOException> decode;
  private final RecordReader ofProducer;
  private final RecordReader ofConsumer;

  /** Takes the journal until {@link #end}. */
  @SuppressWarnings({"unchecked", "NullAway"}) // The run's results are those of the journal.
  public JournalRun(TypedJournal<?> journal) {
    file = journal.file();
    encode = (Job<Object, byte[], IOException>) journal.encode();
    decode = journal.decode();
    try {
      file.begin(this);
    } catch (IOException e) {
      throw failure("read", e);
    }
    ofProducer = file.newReader(BUFFER);
    ofConsumer = file.newReader(BUFFER);
  }

  /** For the producer. Looks for a record with this id that no earlier input has used. */
  public Bookmark find(@Nullable String id, long position) {
    byte[] bytes = Text.encode(requireNonNull(id, "the id for a journal must not be null"));
    try {
      return new Bookmark(bytes, position, file.take(this, bytes, ofProducer));
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  /** For the consumer, as is the next. Passes on the elements that were kept for an input. */
  public void readAll(Bookmark input, Consumer<@Nullable Object> into) throws InterruptedException {
    try {
      for (byte[] value : ofConsumer.values(input.offset)) {
        into.accept(value == null ? null : decode.apply(value));
      }
    } catch (IOException e) {
      throw unreadable(input, e);
    }
  }

  public @Nullable Object read(Bookmark input) throws InterruptedException {
    try {
      List<byte @Nullable []> values = ofConsumer.values(input.offset);
      if (values.size() != 1) {
        throw new IOException("flatMap has kept " + values.size() + " results for it");
      }
      byte[] value = values.get(0);
      return value == null ? null : decode.apply(value);
    } catch (IOException e) {
      throw unreadable(input, e);
    }
  }

  private UncheckedIOException unreadable(Bookmark input, IOException cause) {
    return failure("read the result of input " + input.position + " from", cause);
  }

  public byte @Nullable [] encode(@Nullable Object result) throws InterruptedException {
    try {
      return result == null
          ? null
          : requireNonNull(encode.apply(result), "the encoder of a journal returned null");
    } catch (IOException e) {
      throw failure("encode a result for", e);
    }
  }

  public void write(Bookmark input, @Nullable Object result) throws InterruptedException {
    writeAll(input, Collections.singletonList(encode(result)));
  }

  /** Returns once the operating system has the record. */
  public void writeAll(Bookmark input, List<byte @Nullable []> encoded) {
    try {
      file.appender.append(Format.record(input, encoded));
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  public void end() {
    file.end(this);
  }

  private UncheckedIOException failure(String verb, IOException cause) {
    return new UncheckedIOException(
        "cannot " + verb + " the journal " + file.path + ": " + cause.getMessage(), cause);
  }
}
