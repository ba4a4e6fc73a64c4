package dev.inturn.hazelcast;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import dev.inturn.Job;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The local job that stands for a remote one: it sends a {@link Call}, waits, and returns or throws
 * what the remote job did. So the engine treats it as any other job.
 *
 * <p>An interrupt becomes a {@link Stop}, after which the call's own reply is awaited. Hazelcast's
 * {@code Future.cancel} would return while the job still runs, and lose what it returns or throws.
 */
final class Dispatch<T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
    implements Job<T, R, X> {
  /** Bounds the harm of a job that is itself what kills its members. */
  static final int MOST_SENDS = 5;

  /**
   * Every job passes through its executor's queue, so a short queue refuses jobs for which a thread
   * is free. Such a job is sent again after pauses that double up to this one: two seconds in all.
   */
  private static final long LONGEST_PAUSE_MILLIS = 1024;

  private static final long STOP_PATIENCE_NANOS = SECONDS.toNanos(5);
  private static final long STOP_AGAIN_NANOS = MILLISECONDS.toNanos(20);

  private final Link link;
  private final Members members;
  private final RemoteJob<? super T, ? extends R, ? extends X> job;

  /** Whether the input and the result are lists, whose elements are sent one by one. */
  private final boolean batch;

  Dispatch(
      Link link,
      Members members,
      RemoteJob<? super T, ? extends R, ? extends X> job,
      boolean batch) {
    Throwable obstacle = Payload.obstacleTo(requireNonNull(job, "job must not be null"));
    if (obstacle != null) {
      throw new IllegalArgumentException(
          "the job, or something that it captures, cannot be serialized: " + obstacle, obstacle);
    }
    this.link = link;
    this.members = members;
    this.job = job;
    this.batch = batch;
  }

  @Override
  @SuppressWarnings("NullAway") // A batch is never null.
  public R apply(T input) throws X, InterruptedException {
    int losses = 0;
    long pauseMillis = 1;
    while (true) {
      Members.Host host = members.reserve();
      try {
        UUID id = UUID.randomUUID();
        PendingResponse<Reply> answer =
            new PendingResponse<>(
                link.run(
                    host.member, new Call(id, job, batch ? new Items((List<?>) input) : input)));
        try {
          answer.await();
        } catch (InterruptedException interrupt) {
          if (!stop(host, id, answer) || answer.failure() != null) {
            throw interrupt;
          }
          Thread.currentThread().interrupt();
        }
        Throwable failure = answer.failure();
        if (failure == null && !answer.value().isLeaving()) {
          return open(answer.value(), host.member);
        } else if (failure == null) {
          failure = new HazelcastInstanceNotActiveException();
        }
        // A member that was only cut off may be running the job, and one that refused it has noted
        // it.
        link.stop(host.member, id);
        if (!link.isUp()) {
          throw Faults.shutDown(failure);
        }
        if (Faults.isQueueFull(failure) && pauseMillis <= LONGEST_PAUSE_MILLIS) {
          Thread.sleep(pauseMillis);
          pauseMillis *= 2;
          continue;
        }
        if (!Faults.isLoss(failure)) {
          throw Faults.<X>raise(Faults.ofRequest(host.member, failure));
        }
        members.doubt(host);
        if (++losses == MOST_SENDS) {
          throw new HazelcastException(
              "the job was sent "
                  + losses
                  + " times and lost its member each time, the last being "
                  + Faults.name(host.member),
              failure);
        }
      } finally {
        members.release(host);
      }
    }
  }

  /** Stops a call, and returns whether its answer has come. If not, it never ran or is cut off. */
  private boolean stop(Members.Host host, UUID id, PendingResponse<Reply> answer) {
    long start = System.nanoTime();
    do {
      PendingResponse<Stop.Effect> effect = new PendingResponse<>(link.stop(host.member, id));
      if (!effect.awaitAfterInterrupt(STOP_PATIENCE_NANOS - (System.nanoTime() - start))) {
        break;
      }
      if (effect.failure() == null && effect.value() != Stop.Effect.NOT_FOUND) {
        return effect.value() == Stop.Effect.INTERRUPTED
            && answer.awaitAfterInterrupt(Long.MAX_VALUE);
      }
      // Either the reply is on its way, or the stop has overtaken the call.
      if (answer.awaitAfterInterrupt(STOP_AGAIN_NANOS)) {
        return true;
      }
    } while (System.nanoTime() - start < STOP_PATIENCE_NANOS);
    members.doubt(host);
    return false;
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // The remote job returned an R, null or not.
  private R open(Reply reply, Member member) throws X {
    Throwable thrown = reply.thrown(member);
    if (thrown != null) {
      throw Faults.<X>raise(thrown);
    }
    return (R) (reply.result() instanceof Items items ? items.list() : reply.result());
  }
}
