package dev.inturn.engine.config;

import dev.inturn.ContextCarrier;
import dev.inturn.engine.base.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The thread-locals that a run's carriers captured from one submitter.
 *
 * <p>A carrier may clear its state rather than restore it. So a context is installed only on the
 * engine's own threads, and never over another.
 */
public final class Context {
  public static final Context EMPTY = new Context(List.of());

  private final List<ContextCarrier.Snapshot> snapshots;

  private Context(List<ContextCarrier.Snapshot> snapshots) {
    this.snapshots = snapshots;
  }

  public static Context capture(List<ContextCarrier> carriers) {
    if (carriers.isEmpty()) {
      return EMPTY;
    }
    List<ContextCarrier.Snapshot> snapshots = new ArrayList<>(carriers.size());
    for (ContextCarrier carrier : carriers) {
      snapshots.add(Checks.given("the snapshot of a ContextCarrier", carrier.capture()));
    }
    return new Context(snapshots);
  }

  /** Returns both in one. They must have been captured together, so that they do not disagree. */
  public Context plus(Context other) {
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    return new Context(Stream.concat(snapshots.stream(), other.snapshots.stream()).toList());
  }

  public boolean isEmpty() {
    return this == EMPTY;
  }

  /** Installs the snapshots, and returns what removes them in reverse order. */
  public AutoCloseable install() throws Exception {
    AutoCloseable installed = () -> {};
    for (int i = 0; i < snapshots.size(); i++) {
      AutoCloseable earlier = installed;
      AutoCloseable latest;
      try {
        latest = snapshots.get(i).install();
      } catch (Throwable t) {
        try (earlier) {
          throw t;
        }
      }
      installed =
          () -> {
            try (earlier;
                latest) {
              // Closes both, the latest first.
            }
          };
    }
    return installed;
  }
}
