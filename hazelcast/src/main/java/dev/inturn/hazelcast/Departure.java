package dev.inturn.hazelcast;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent;
import com.hazelcast.core.LifecycleListener;

/**
 * Tells whether a member has begun to shut down. During a graceful shutdown it still counts as
 * running and still answers, while its data structures already refuse the jobs that use them.
 */
final class Departure implements LifecycleListener {
  private static final String KEY = "dev.inturn.hazelcast.departure";

  private volatile boolean begun;

  private Departure() {}

  /** Returns the member's watch, which starts with the first call. */
  static Departure of(HazelcastInstance member) {
    return (Departure)
        member
            .getUserContext()
            .computeIfAbsent(
                KEY,
                key -> {
                  Departure departure = new Departure();
                  member.getLifecycleService().addLifecycleListener(departure);
                  return departure;
                });
  }

  boolean hasBegun() {
    return begun;
  }

  @Override
  public void stateChanged(LifecycleEvent event) {
    if (event.getState() == LifecycleEvent.LifecycleState.SHUTTING_DOWN) {
      begun = true;
    }
  }
}
