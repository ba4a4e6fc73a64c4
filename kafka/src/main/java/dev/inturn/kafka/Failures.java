package dev.inturn.kafka;

import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** What has gone wrong in one call. The first failure is thrown, and the others are attached. */
final class Failures {
  /** For what goes wrong without ending the call. */
  static final System.Logger LOG = System.getLogger(KafkaJobs.class.getName());

  private static final int LONGEST_CAUSE_CHAIN = 32;
  private static final int MOST_ATTACHED = 100;

  /** Says where a partition stood when it failed. */
  private static final class Place extends Exception {
    private static final long serialVersionUID = 1;

    Place(TopicPartition partition, long offset) {
      super(
          "the first record of " + partition + " that is not done has the offset " + offset,
          null,
          false,
          false);
    }
  }

  private @Nullable Throwable first;

  @SuppressWarnings("ReferenceEquality") // An exception cannot suppress itself.
  void add(Throwable thrown) {
    if (first == null) {
      first = thrown;
    } else if (first != thrown && first.getSuppressed().length < MOST_ATTACHED) {
      first.addSuppressed(thrown);
    }
  }

  void add(Throwable thrown, TopicPartition partition, long offset) {
    add(thrown);
    if (thrown.getSuppressed().length < MOST_ATTACHED) {
      thrown.addSuppressed(new Place(partition, offset));
    }
  }

  boolean any() {
    return first != null;
  }

  void throwIfAny() {
    if (first != null) {
      throw rethrow(first);
    }
  }

  /** Throws any exception as it is. The public method in front declares it. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <X extends Throwable> RuntimeException rethrow(Throwable thrown) throws X {
    throw (X) thrown;
  }

  /** Returns the exception, its cause, and so on. */
  static Stream<Throwable> causes(Throwable thrown) {
    return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).limit(LONGEST_CAUSE_CHAIN);
  }
}
