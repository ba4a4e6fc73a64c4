package dev.inturn.hazelcast;

import static java.util.Objects.requireNonNull;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceAware;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.DataSerializable;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Asks a member how many threads it gives an executor: none, once it is shutting down. */
final class RoomQuery implements Callable<Integer>, DataSerializable, HazelcastInstanceAware {
  private @Nullable String executor;
  private @Nullable HazelcastInstance member;

  /** For Hazelcast. */
  RoomQuery() {}

  RoomQuery(String executor) {
    this.executor = executor;
  }

  @Override
  public void setHazelcastInstance(HazelcastInstance member) {
    this.member = member;
  }

  @Override
  public Integer call() {
    return Departure.of(requireNonNull(member)).hasBegun()
        ? 0
        : member.getConfig().findExecutorConfig(executor).getPoolSize();
  }

  @Override
  public void writeData(ObjectDataOutput out) throws IOException {
    out.writeString(executor);
  }

  @Override
  public void readData(ObjectDataInput in) throws IOException {
    executor = in.readString();
  }
}
