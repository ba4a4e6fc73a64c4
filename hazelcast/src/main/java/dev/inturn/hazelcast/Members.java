package dev.inturn.hazelcast;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.hazelcast.cluster.Member;
import com.hazelcast.cluster.MembershipEvent;
import com.hazelcast.cluster.MembershipListener;
import com.hazelcast.core.HazelcastException;
import dev.inturn.Limiter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Which members there are, and how much room each has.
 *
 * <p>A member has no room until it has said how much, and again none from when a request to it is
 * lost until it says so anew: Hazelcast lists a dead member for a while. The limiter follows the
 * sum, so jobs wait for room inside the engine, in input order and with no time-out running. Only
 * just after a loss does a job have to wait in {@link #reserve}.
 */
final class Members implements MembershipListener {
  private static final long FIRST_ANSWERS_NANOS = SECONDS.toNanos(5);
  private static final long ASK_AGAIN_MILLIS = 200;

  /** A member as this caller sees it. Guarded by the lock. */
  static final class Host {
    final Member member;
    private int room;
    private int taken;

    /** Whether a question is under way or scheduled. */
    private boolean asked = true;

    /** Why Hazelcast gave up on the last question, if it did. */
    private @Nullable Throwable unreachable;

    private Host(Member member) {
      this.member = member;
    }
  }

  private final Link link;
  private final Limiter limiter = Limiter.of(1);

  /** Sends the questions and takes the answers, which Hazelcast's own threads must not. */
  private final ScheduledThreadPoolExecutor asker =
      new ScheduledThreadPoolExecutor(1, Members::daemon, new ThreadPoolExecutor.DiscardPolicy());

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();

  // Guarded by lock.
  private final Map<UUID, Host> hosts = new LinkedHashMap<>();
  private @Nullable UUID registration;
  private boolean closed;

  private Members(Link link) {
    this.link = link;
  }

  private static Thread daemon(Runnable body) {
    Thread thread = new Thread(body, "inturn-cluster");
    thread.setDaemon(true);
    return thread;
  }

  /** Waits for the members' first answers, lest the quickest get all the first jobs. */
  static Members watch(Link link) {
    Members members = new Members(link);
    UUID registration = link.hazelcast.getCluster().addMembershipListener(members);
    members.change(() -> members.registration = registration);
    members.refresh();
    members.awaitAnswers();
    return members;
  }

  private void awaitAnswers() {
    lock.lock();
    try {
      long left = FIRST_ANSWERS_NANOS;
      while (left > 0 && hosts.values().stream().anyMatch(host -> host.room == 0)) {
        left = changed.awaitNanos(left);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      lock.unlock();
    }
  }

  Limiter limiter() {
    lock.lock();
    try {
      checkOpen();
      return limiter;
    } finally {
      lock.unlock();
    }
  }

  /** Takes room for one job on the member that is least full. */
  Host reserve() throws InterruptedException {
    lock.lockInterruptibly();
    try {
      while (true) {
        checkOpen();
        Host best = null;
        for (Host host : hosts.values()) {
          if (host.taken < host.room
              && (best == null || (long) host.taken * best.room < (long) best.taken * host.room)) {
            best = host;
          }
        }
        if (best != null) {
          best.taken++;
          return best;
        }
        checkReachable();
        changed.await();
      }
    } finally {
      lock.unlock();
    }
  }

  void release(Host host) {
    lock.lock();
    try {
      host.taken--;
      changed.signalAll();
    } finally {
      lock.unlock();
    }
  }

  /** Sends a member no more jobs until it has answered a question. */
  void doubt(Host host) {
    change(
        () -> {
          host.room = 0;
          if (!host.asked) {
            host.asked = true;
            asker.execute(() -> ask(host));
          }
        });
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the cluster is closed");
    }
  }

  private void checkReachable() {
    if (!link.isUp()) {
      throw Faults.shutDown(null);
    }
    Throwable cause = null;
    for (Host host : hosts.values()) {
      cause = host.unreachable;
      if (cause == null) {
        return;
      }
    }
    if (cause != null) {
      throw new HazelcastException("no member of the cluster can be reached", cause);
    }
  }

  @Override
  public void memberAdded(MembershipEvent event) {
    asker.execute(this::refresh);
  }

  @Override
  public void memberRemoved(MembershipEvent event) {
    asker.execute(this::refresh);
  }

  private void refresh() {
    change(
        () -> {
          Set<Member> present = link.hazelcast.getCluster().getMembers();
          hosts.values().removeIf(host -> !present.contains(host.member));
          for (Member member : present) {
            Host host = new Host(member);
            if (hosts.putIfAbsent(member.getUuid(), host) == null) {
              asker.execute(() -> ask(host));
            }
          }
        });
  }

  private void ask(Host host) {
    link.askForRoom(host.member)
        .whenCompleteAsync(
            (room, thrown) ->
                change(
                    () -> {
                      if (thrown == null) {
                        admit(host, room);
                      } else {
                        unanswered(host, Faults.unwrap(thrown));
                      }
                      host.asked = thrown != null || room == 0;
                      if (host.asked) {
                        askLater(host);
                      }
                    }),
            asker);
  }

  private static void admit(Host host, int room) {
    host.room = room;
    host.unreachable = null;
  }

  private static void unanswered(Host host, Throwable failure) {
    if (!Faults.isLoss(failure)) {
      // The member is there but unfit for now, say without a quorum or without this module. The
      // job that goes to it will say so.
      admit(host, 1);
    } else if (Faults.isGivingUp(failure)) {
      host.unreachable = failure;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private void askLater(Host host) {
    if (hosts.containsValue(host) && link.isUp()) {
      asker.schedule(() -> ask(host), ASK_AGAIN_MILLIS, MILLISECONDS);
    }
  }

  /** Makes a change under the lock, and lets the limiter and those who wait know. */
  private void change(Runnable change) {
    lock.lock();
    try {
      change.run();
      long room = hosts.values().stream().mapToLong(host -> host.room).sum();
      // Even with no room one job gets through, to learn whether there will ever be any.
      limiter.resize((int) Math.max(1, Math.min(room, Integer.MAX_VALUE)));
    } finally {
      changed.signalAll();
      lock.unlock();
    }
  }

  void close() {
    change(
        () -> {
          if (!closed && registration != null && link.isUp()) {
            link.hazelcast.getCluster().removeMembershipListener(registration);
          }
          closed = true;
        });
    asker.shutdownNow();
  }
}
