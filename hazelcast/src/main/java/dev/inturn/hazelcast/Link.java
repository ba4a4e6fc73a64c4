package dev.inturn.hazelcast;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.IExecutorService;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The three requests that go to a member. A request that cannot be sent gives a failed stage. */
final class Link {
  final HazelcastInstance hazelcast;
  private final IExecutorService jobs;

  /** An executor apart, so that no question waits behind the jobs that it is about. */
  private final IExecutorService control;

  Link(HazelcastInstance hazelcast, String executor) {
    this.hazelcast = hazelcast;
    this.jobs = hazelcast.getExecutorService(executor);
    this.control = hazelcast.getExecutorService("inturn.control");
  }

  CompletionStage<Reply> run(Member member, Call call) {
    return send(jobs, member, call);
  }

  CompletionStage<Stop.Effect> stop(Member member, UUID call) {
    return send(control, member, new Stop(call));
  }

  CompletionStage<Integer> askForRoom(Member member) {
    return send(control, member, new RoomQuery(jobs.getName()));
  }

  boolean isUp() {
    return hazelcast.getLifecycleService().isRunning();
  }

  /**
   * Hazelcast's futures are stages, on members and clients alike. The declared ways to wait do not
   * serve: {@code get} ignores an interrupt on a member and drops the answer on a client, and an
   * {@code ExecutionCallback} needs the common pool, or a new thread per call on two cores.
   */
  @SuppressWarnings("unchecked")
  private static <V> CompletionStage<V> send(
      IExecutorService executor, Member member, Callable<V> request) {
    try {
      return (CompletionStage<V>) executor.submitToMember(request, member);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
