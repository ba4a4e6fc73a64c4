package dev.inturn.engine;

import dev.inturn.Action;
import dev.inturn.ContextCarrier;
import java.util.ArrayList;
import java.util.List;

/** The thread-locals that a run's carriers captured from one submitter. */
final class Context {
  static final Context EMPTY = new Context(List.of());

  private final List<ContextCarrier.Snapshot> snapshots;

  private Context(List<ContextCarrier.Snapshot> snapshots) {
    this.snapshots = snapshots;
  }

  static Context capture(List<ContextCarrier> carriers) {
    if (carriers.isEmpty()) {
      return EMPTY;
    }
    List<ContextCarrier.Snapshot> snapshots = new ArrayList<>(carriers.size());
    for (ContextCarrier carrier : carriers) {
      snapshots.add(Checks.given("the snapshot of a ContextCarrier", carrier.capture()));
    }
    return new Context(snapshots);
  }

  /** Runs {@code body} with the snapshots installed, and removes them in reverse order. */
  void around(Action<?> body) throws Exception {
    around(body, 0);
  }

  private void around(Action<?> body, int installed) throws Exception {
    if (installed == snapshots.size()) {
      body.run();
      return;
    }
    try (AutoCloseable ignored = snapshots.get(installed).install()) {
      around(body, installed + 1);
    }
  }
}
