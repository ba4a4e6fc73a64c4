package dev.inturn.engine.run;

import dev.inturn.DeadlineExceededException;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.RunState;
import java.time.Duration;

/** Ends a run when its time is up. */
final class Deadline {
  private Deadline() {}

  static Clock.Alarm set(Clock clock, Duration limit, RunState state, Errands errands) {
    Runnable expire = () -> state.abort(new DeadlineExceededException(limit));
    return clock.schedule(Clock.nanos(limit), () -> errands.addOrFail(expire));
  }
}
