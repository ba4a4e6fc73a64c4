package dev.inturn.hazelcast;

import com.hazelcast.client.HazelcastClientOfflineException;
import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import com.hazelcast.core.OperationTimeoutException;
import com.hazelcast.nio.serialization.HazelcastSerializationException;
import com.hazelcast.spi.exception.RetryableException;
import com.hazelcast.spi.exception.TargetDisconnectedException;
import java.io.IOException;
import java.io.InvalidClassException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sorts what went wrong around a job, and words it for the user. */
final class Faults {
  private static final int LONGEST_CAUSE_CHAIN = 32;

  private Faults() {}

  static String name(Member member) {
    return "member " + member.getAddress().getHost() + ":" + member.getAddress().getPort();
  }

  static Throwable unwrap(Throwable thrown) {
    Throwable cause = thrown.getCause();
    return thrown instanceof CompletionException && cause != null ? cause : thrown;
  }

  /** Returns whether a request failed because its member is dead, leaving or cut off. */
  static boolean isLoss(Throwable failure) {
    return failure instanceof RetryableException // MemberLeft and TargetNotMember among them
        || failure instanceof TargetDisconnectedException
        || failure instanceof HazelcastInstanceNotActiveException
        || failure instanceof IOException
        || isGivingUp(failure);
  }

  /** Returns whether a member refused a job because its executor's queue was full. */
  static boolean isQueueFull(Throwable failure) {
    // The same class stands for an executor that has been shut down.
    return failure instanceof RejectedExecutionException
        && String.valueOf(failure.getMessage()).contains("overloaded");
  }

  /** Returns whether Hazelcast has tried to reach a member for as long as it is configured to. */
  static boolean isGivingUp(Throwable failure) {
    return failure instanceof OperationTimeoutException
        || failure instanceof HazelcastClientOfflineException;
  }

  static HazelcastException shutDown(@Nullable Throwable cause) {
    return new HazelcastException("the caller's Hazelcast instance has been shut down", cause);
  }

  /** Explains a request that failed although its member is there. */
  static Throwable ofRequest(Member member, Throwable failure) {
    for (Throwable link : chain(failure)) {
      String message = link.getMessage();
      if (message != null && message.startsWith(Payload.UNWRITABLE)) {
        return new HazelcastSerializationException(message, failure);
      }
    }
    return failure instanceof HazelcastSerializationException
        ? ofReading(name(member), "the job", failure)
        : new HazelcastException(name(member) + " did not run the job: " + failure, failure);
  }

  /** As {@link #ofReading}, but always an {@code Error}, since every input would fare the same. */
  static Throwable ofReadingJob(String reader, Throwable failure) {
    Throwable fault = ofReading(reader, "the job", failure);
    return fault instanceof Error
        ? fault
        : new LinkageError(fault.getMessage() + "; does it have the caller's build?", failure);
  }

  static Throwable ofReading(String reader, String what, Throwable failure) {
    for (Throwable link : chain(failure)) {
      if (link instanceof ClassNotFoundException || link instanceof NoClassDefFoundError) {
        return new NoClassDefFoundError(
                reader + " lacks a class that " + what + " needs: " + link.getMessage())
            .initCause(failure);
      }
      if (link instanceof InvalidClassException) {
        return new IncompatibleClassChangeError(
                reader + " has an unfit class for " + what + ": " + link.getMessage())
            .initCause(failure);
      }
    }
    return new HazelcastSerializationException(
        reader + " cannot deserialize " + what + ": " + root(failure), failure);
  }

  static Throwable root(Throwable thrown) {
    List<Throwable> chain = chain(thrown);
    return chain.get(chain.size() - 1);
  }

  @SuppressWarnings("NullAway") // The iteration ends at the first null.
  private static List<Throwable> chain(Throwable thrown) {
    return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause)
        .limit(LONGEST_CAUSE_CHAIN)
        .toList();
  }

  /** Throws any exception as it is. {@code X} is what the caller declares. */
  @SuppressWarnings("unchecked")
  static <X extends Throwable> RuntimeException raise(Throwable thrown) throws X {
    throw (X) thrown;
  }
}
