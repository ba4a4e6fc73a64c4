package dev.inturn.engine.pull;

import dev.inturn.engine.config.Settings;
import dev.inturn.engine.config.Signal;
import dev.inturn.engine.run.Traits;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code Results} value describes: inputs of type T, to be delivered as values of type V.
 */
public record Pipeline<T extends @Nullable Object, V extends @Nullable Object>(
    Settings settings, Source.Factory<T> source, Work work, Needs<T> needs, Values<V> values) {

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
    this(settings, source, work, new Needs<>(), new Values<>(false, null, null, 0));
  }

  public Pipeline<T, V> withSettings(Settings newSettings) {
    return new Pipeline<>(newSettings, source, work, needs, values);
  }

  public Pipeline<T, V> withNeeds(Needs<T> newNeeds) {
    if (newNeeds.key() != null) {
      settings.refuseHedgeWith("serialBy", "a copy would run beside a job with its key");
    }
    return new Pipeline<>(settings, source, work, newNeeds, values);
  }

  public <U extends @Nullable Object> Pipeline<T, U> withValues(Values<U> newValues) {
    return new Pipeline<>(settings, source, work, needs, newValues);
  }

  /** Returns the signals of this stage and of those before it. */
  List<Signal> signals() {
    Source.EarlierStages stages = source.earlier();
    List<Signal> earlier = stages == null ? List.of() : stages.signals();
    return earlier.isEmpty()
        ? settings.signals()
        : Stream.concat(earlier.stream(), settings.signals().stream()).toList();
  }

  Traits traits() {
    Traits traits = new Traits(settings, true);
    traits.oneWorker = work.form == Form.ASYNC;
    traits.outcomes = values.outcomes();
    traits.weightBudget = values.weightBudget();
    traits.jobsDiffer = needs.jobsDiffer();
    traits.jobsChooseLimiters = !needs.choices().isEmpty();
    // A limiter that an input chooses may be adaptive, and so have a predicate.
    traits.hasHooks =
        values.cleanup() != null
            || values.weigher() != null
            || needs.journaled() != null
            || traits.jobsChooseLimiters;
    traits.signals = signals();
    traits.isFirstStage = source.earlier() == null;
    return traits;
  }

  boolean readsOnCallerThread() {
    Source.EarlierStages stages = source.earlier();
    return settings.readsOnCallerThread() || (stages != null && stages.needCallerThread());
  }
}
