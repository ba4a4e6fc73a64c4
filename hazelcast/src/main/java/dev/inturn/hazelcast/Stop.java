package dev.inturn.hazelcast;

import static java.util.Objects.requireNonNull;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceAware;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.DataSerializable;
import java.io.IOException;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Asks a member to stop a {@link Call}. */
final class Stop implements Callable<Stop.Effect>, DataSerializable, HazelcastInstanceAware {
  enum Effect {
    /** The call has ended, or has not arrived yet. */
    NOT_FOUND,
    /** The call was waiting for a thread, and will not run its job. */
    WITHDRAWN,
    /** The job is running, and its reply will follow. */
    INTERRUPTED
  }

  private @Nullable UUID id;
  private @Nullable HazelcastInstance member;

  /** For Hazelcast. */
  Stop() {}

  Stop(UUID id) {
    this.id = id;
  }

  @Override
  public void setHazelcastInstance(HazelcastInstance member) {
    this.member = member;
  }

  @Override
  public Effect call() {
    Call call = Call.present(requireNonNull(member)).remove(id);
    return call == null ? Effect.NOT_FOUND : call.stop();
  }

  @Override
  public void writeData(ObjectDataOutput out) throws IOException {
    out.writeObject(id);
  }

  @Override
  public void readData(ObjectDataInput in) throws IOException {
    id = in.readObject();
  }
}
