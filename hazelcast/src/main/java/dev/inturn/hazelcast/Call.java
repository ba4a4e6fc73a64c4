package dev.inturn.hazelcast;

import static java.util.Objects.requireNonNull;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceAware;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.DataSerializable;
import dev.inturn.Job;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A job and its input on their way to a member, and then running there. Whatever the job throws
 * goes back inside a {@link Reply}, where Hazelcast neither wraps it nor takes it for its own.
 */
final class Call implements Callable<Reply>, DataSerializable, HazelcastInstanceAware {
  private static final String PRESENT = "dev.inturn.hazelcast.calls";

  // Set before Hazelcast hands the call to a thread.
  private @Nullable UUID id;
  private @Nullable Job<?, ?, ?> job;
  private @Nullable Object input;
  private @Nullable Throwable unreadable;
  private @Nullable HazelcastInstance member;

  // Guarded by this, so that no interrupt reaches the thread's next task.
  private @Nullable Thread thread;
  private boolean stopped;
  private boolean ended;

  /** For Hazelcast. */
  Call() {}

  Call(UUID id, Job<?, ?, ?> job, @Nullable Object input) {
    this.id = id;
    this.job = job;
    this.input = input;
  }

  /** Returns the calls that have arrived at a member and have neither ended nor been stopped. */
  @SuppressWarnings("unchecked")
  static Map<UUID, Call> present(HazelcastInstance member) {
    return (Map<UUID, Call>)
        member.getUserContext().computeIfAbsent(PRESENT, key -> new ConcurrentHashMap<>());
  }

  /** Hazelcast calls this on arrival, so a call can be stopped while it waits for a thread. */
  @Override
  public void setHazelcastInstance(HazelcastInstance member) {
    if (this.member == null) { // It comes twice, and a stop may come in between.
      this.member = member;
      present(member).put(id, this);
    }
  }

  @Override
  @SuppressWarnings("unchecked") // The caller's compiler has matched the job with the input.
  public Reply call() {
    Map<UUID, Call> present = present(requireNonNull(member));
    Departure departure = Departure.of(member);
    try {
      begin();
      if (unreadable != null) {
        String reader = Faults.name(member.getCluster().getLocalMember());
        return Reply.threw(
            job == null
                ? Faults.ofReadingJob(reader, unreadable)
                : Faults.ofReading(reader, "the job's input", unreadable));
      }
      Job<@Nullable Object, ?, ?> typed = (Job<@Nullable Object, ?, ?>) requireNonNull(job);
      if (input instanceof Items batch) {
        List<?> results = (List<?>) typed.apply(batch.list());
        return Reply.returned(results == null ? null : new Items(results));
      }
      return Reply.returned(typed.apply(input));
    } catch (Throwable thrown) {
      return departure.hasBegun() ? Reply.leaving() : Reply.threw(thrown);
    } finally {
      end();
      present.remove(id);
    }
  }

  private synchronized void begin() throws InterruptedException {
    if (stopped) {
      throw new InterruptedException("the job was stopped before it started");
    }
    thread = Thread.currentThread();
  }

  private synchronized void end() {
    thread = null;
    ended = true;
    Thread.interrupted();
  }

  synchronized Stop.Effect stop() {
    stopped = true;
    if (thread == null) {
      return ended ? Stop.Effect.NOT_FOUND : Stop.Effect.WITHDRAWN;
    }
    thread.interrupt();
    return Stop.Effect.INTERRUPTED;
  }

  @Override
  public void writeData(ObjectDataOutput out) throws IOException {
    out.writeObject(id);
    Payload.write(out, "the job", job);
    Payload.write(out, "the job's input", input);
  }

  @Override
  public void readData(ObjectDataInput in) throws IOException {
    id = in.readObject();
    try {
      job = (Job<?, ?, ?>) Payload.read(in);
      input = Payload.read(in);
    } catch (Throwable t) {
      unreadable = t;
    }
  }
}
