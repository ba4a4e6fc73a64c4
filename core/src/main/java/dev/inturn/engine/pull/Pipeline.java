package dev.inturn.engine.pull;

import dev.inturn.engine.config.Settings;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code Results} value describes: inputs of type T, to be delivered as values of type V.
 * The key is the function of {@code serialBy}.
 */
public record Pipeline<T extends @Nullable Object, V extends @Nullable Object>(
    Settings settings,
    Source.Factory<T> source,
    Work work,
    @Nullable Function<? super T, ?> key,
    Values<V> values) {
  /** A job that is told its index. Its input is a T, or a list of them. */
  public interface Body {
    @Nullable Object call(long index, @Nullable Object input) throws Exception;
  }

  /** What the body takes and returns. */
  public enum Form {
    /** A T, and a V. */
    PLAIN,
    /** A T, and a {@code CompletionStage} of a V. */
    ASYNC,
    /** A T, and a stream of V. */
    FLAT,
    /** A list of T, and a list of as many V. */
    BATCH
  }

  /** The job. The two numbers are 0 unless it takes batches. */
  public record Work(Body body, Form form, int batchSize, long maxWaitNanos) {}

  public Pipeline {
    if (settings.readsOnCallerThread() && source.isPublished()) {
      throw new IllegalStateException(
          "readOnCallerThread cannot apply to a Flow.Publisher, which chooses its own thread");
    }
  }

  public Pipeline(Settings settings, Source.Factory<T> source, Work work) {
    this(settings, source, work, null, new Values<>(false, null, null, 0));
  }

  public Pipeline<T, V> withKey(Function<? super T, ?> newKey) {
    settings.refuseHedgeWith("serialBy", "a copy would run beside a job with its key");
    Values.refuseSecond("serialBy", key != null);
    return new Pipeline<>(settings, source, work, newKey, values);
  }

  public <U extends @Nullable Object> Pipeline<T, U> withValues(Values<U> newValues) {
    return new Pipeline<>(settings, source, work, key, newValues);
  }

  boolean readsOnCallerThread() {
    return settings.readsOnCallerThread() || source.needsCallerThread();
  }
}
