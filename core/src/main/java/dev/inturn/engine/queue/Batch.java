package dev.inturn.engine.queue;

import dev.inturn.engine.journal.Bookmark;
import dev.inturn.engine.limit.PermitSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The inputs of one job that takes several. */
public final class Batch<T extends @Nullable Object> {
  /** The position of the first input among all inputs. */
  public final long position;

  public final List<T> inputs = new ArrayList<>();
  public final Set<Object> keys = new HashSet<>();

  /** One for each input if the run has a journal, and otherwise none. */
  public final List<Bookmark> bookmarks = new ArrayList<>(0);

  /** As {@link Entry#permits}. */
  public @Nullable PermitSet permits;

  /** When it fell due, if that was before it was full. It is queued from then on. */
  public @Nullable Long dueAt;

  public Batch(long position) {
    this.position = position;
  }

  /** Whether a journal has the result of the input at this place. */
  public boolean isKept(int place) {
    return !bookmarks.isEmpty() && bookmarks.get(place).isKept();
  }

  /** Returns the inputs that the job is given. */
  public List<T> missing() {
    List<T> missing = bookmarks.isEmpty() ? inputs : new ArrayList<>();
    for (int i = 0; i < bookmarks.size(); i++) {
      if (!isKept(i)) {
        missing.add(inputs.get(i));
      }
    }
    return Collections.unmodifiableList(missing);
  }
}
