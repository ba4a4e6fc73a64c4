package dev.inturn.hazelcast;

import static java.util.Objects.requireNonNull;

import com.hazelcast.core.HazelcastInstance;
import dev.inturn.Inputs;
import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.Results;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs jobs on the members of a Hazelcast cluster. The order, the window, time-outs and retries
 * stay with the caller, and are set on a {@link Jobs} as for a local run.
 *
 * <pre>{@code
 * try (Cluster cluster = Cluster.of(hazelcast)) {
 *   cluster.map(Jobs.atMost(64), numbers, BigInteger::nextProbablePrime).forEach(System.out::println);
 * }
 * }</pre>
 *
 * <h2>Room</h2>
 *
 * <p>A member has room for as many jobs as its executor has threads. A job starts when a member has
 * room, and goes to the one that is least full. A {@code Cluster} is thread-safe and counts the
 * jobs of all its runs together, so keep one per executor.
 *
 * <h2>Failures</h2>
 *
 * <p>Cancelling a job, or its time-out, interrupts it on its member and waits for it, unless the
 * member does not answer for five seconds. A job whose member is lost is sent again, up to five
 * times in all: <strong>it may run more than once</strong>, and is delivered once.
 *
 * <p>A job's exception arrives as a copy. Beside it, a job can fail with
 *
 * <ul>
 *   <li>a {@link LinkageError} if a member, or the caller, lacks a class or has one that does not
 *       fit. Like any {@code Error}, it is never retried and ends the run;
 *   <li>a {@link com.hazelcast.nio.serialization.HazelcastSerializationException} if its input,
 *       result or exception cannot be sent;
 *   <li>a {@link com.hazelcast.core.HazelcastException} if the cluster cannot run it.
 * </ul>
 *
 * <h2>Security</h2>
 *
 * <p>Hazelcast's free edition has no authentication and no TLS: whoever can reach a member's port
 * can run code on it.
 */
public final class Cluster implements AutoCloseable {
  private static final String DEFAULT_EXECUTOR = "inturn";

  private final Link link;
  private final Members members;
  private final List<HazelcastInstance> owned;

  private Cluster(HazelcastInstance hazelcast, String executor, List<HazelcastInstance> owned) {
    this.link = new Link(hazelcast, executor);
    this.members = Members.watch(link);
    this.owned = owned;
  }

  /** As {@link #of(HazelcastInstance, String)}, with the executor named {@code inturn}. */
  public static Cluster of(HazelcastInstance hazelcast) {
    return of(hazelcast, DEFAULT_EXECUTOR);
  }

  /**
   * Uses every member of a cluster, those that join later included. It asks them for their room,
   * and waits up to five seconds for the answers.
   *
   * @param hazelcast a member or a client, which stays the caller's to shut down
   * @param executor the name of the {@code IExecutorService} that runs the jobs
   * @throws IllegalArgumentException if the name is blank
   */
  public static Cluster of(HazelcastInstance hazelcast, String executor) {
    requireNonNull(hazelcast, "hazelcast must not be null");
    if (requireNonNull(executor, "executor must not be null").isBlank()) {
      throw new IllegalArgumentException("executor must be a name, but is \"" + executor + "\"");
    }
    return new Cluster(hazelcast, executor, List.of());
  }

  /**
   * Starts a cluster inside this JVM, for examples and tests. Each member has room for 16 jobs and
   * listens on a free port of 127.0.0.1. Phone-home, multicast and auto-detection are off, and no
   * Hazelcast configuration file is read.
   *
   * @throws IllegalArgumentException if {@code members} is less than 1
   */
  public static Cluster embedded(int members) {
    if (members < 1) {
      throw new IllegalArgumentException("members must be at least 1, but is " + members);
    }
    List<HazelcastInstance> started = Loopback.start(members);
    try {
      return new Cluster(started.get(0), DEFAULT_EXECUTOR, started);
    } catch (RuntimeException | Error e) {
      Loopback.stop(started);
      throw e;
    }
  }

  /**
   * As {@link Jobs#map(Iterable, Job)}, with each job run on a member. At once run as many as both
   * {@code jobs} and the members' room allow, and each holds a thread of the run meanwhile.
   *
   * @throws IllegalArgumentException if the job cannot be serialized
   * @throws IllegalStateException if this is closed
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(
          Jobs jobs, Iterable<? extends T> inputs, RemoteJob<? super T, ? extends R, X> job) {
    return withinRoom(jobs).<T, R, X>map(inputs, this.<T, R, X>dispatch(job));
  }

  /**
   * As {@link #map(Jobs, Iterable, RemoteJob)}, with the source of {@link Jobs#map(Stream, Job)}.
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(
          Jobs jobs, Stream<? extends T> inputs, RemoteJob<? super T, ? extends R, X> job) {
    return withinRoom(jobs).<T, R, X>map(inputs, this.<T, R, X>dispatch(job));
  }

  /**
   * As {@link #map(Jobs, Iterable, RemoteJob)}, with the source of {@link Jobs#map(Flow.Publisher,
   * Job)}.
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(
          Jobs jobs, Flow.Publisher<? extends T> inputs, RemoteJob<? super T, ? extends R, X> job) {
    return withinRoom(jobs).<T, R, X>map(inputs, this.<T, R, X>dispatch(job));
  }

  /**
   * As {@link #map(Jobs, Iterable, RemoteJob)}, for an earlier stage or a source that can throw.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> map(
          Jobs jobs,
          Inputs<? extends T, ? extends X> inputs,
          RemoteJob<? super T, ? extends R, ? extends X> job) {
    return withinRoom(jobs).<T, R, X>map(inputs, this.<T, R, X>dispatch(job));
  }

  /**
   * As {@link Jobs#mapBatches(Iterable, int, Duration, Job)}, with each batch run on a member as
   * one job. For small jobs, since a call costs the same for a batch as for one input.
   *
   * @throws IllegalArgumentException if the job cannot be serialized
   * @throws IllegalStateException if this is closed
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> mapBatches(
          Jobs jobs,
          Iterable<? extends T> inputs,
          int size,
          Duration maxWait,
          RemoteJob<? super List<T>, ? extends List<? extends R>, X> job) {
    return withinRoom(jobs)
        .<T, R, X>mapBatches(inputs, size, maxWait, this.<T, R, X>batchDispatch(job));
  }

  /**
   * As {@link #mapBatches(Jobs, Iterable, int, Duration, RemoteJob)}, for a stream.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> mapBatches(
          Jobs jobs,
          Stream<? extends T> inputs,
          int size,
          Duration maxWait,
          RemoteJob<? super List<T>, ? extends List<? extends R>, X> job) {
    return withinRoom(jobs)
        .<T, R, X>mapBatches(inputs, size, maxWait, this.<T, R, X>batchDispatch(job));
  }

  /**
   * As {@link #mapBatches(Jobs, Iterable, int, Duration, RemoteJob)}, for an earlier stage or a
   * source that can throw.
   *
   * @since 1.1
   */
  public <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Results<T, R, X> mapBatches(
          Jobs jobs,
          Inputs<? extends T, ? extends X> inputs,
          int size,
          Duration maxWait,
          RemoteJob<? super List<T>, ? extends List<? extends R>, ? extends X> job) {
    return withinRoom(jobs)
        .<T, R, X>mapBatches(inputs, size, maxWait, this.<T, R, X>batchDispatch(job));
  }

  private <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Job<T, R, X> dispatch(RemoteJob<? super T, ? extends R, ? extends X> job) {
    return new Dispatch<T, R, X>(link, members, job, false);
  }

  private <T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
      Job<List<T>, List<? extends R>, X> batchDispatch(
          RemoteJob<? super List<T>, ? extends List<? extends R>, ? extends X> job) {
    return new Dispatch<List<T>, List<? extends R>, X>(link, members, job, true);
  }

  private Jobs withinRoom(Jobs jobs) {
    return requireNonNull(jobs, "jobs must not be null").limiter(members.limiter());
  }

  /**
   * Stops watching the members, and shuts down those that {@link #embedded} started. A job that is
   * yet to be sent then fails with {@code IllegalStateException}. Closing again does nothing.
   */
  @Override
  public void close() {
    members.close();
    Loopback.stop(owned);
  }
}
