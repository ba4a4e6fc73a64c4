package dev.inturn.engine.pull;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where a source puts its inputs. A method that waits or checks throws once reading is to stop. */
interface Inlet<T extends @Nullable Object> extends Consumer<T> {
  boolean isOpen();

  void checkOpen();

  /** Whether an input that comes now is handed back to the user, because a stop is under way. */
  boolean handsBack();

  /** Adds an input that there is room for, unless reading is to stop. One thread at a time may. */
  void put(T input);

  /** As {@link #put}, and then waits for room. For the reader's thread, as is the next. */
  @Override
  void accept(T input);

  /** Returns how many inputs may be asked for in all, once that is more than {@code asked}. */
  long awaitRoomForMore(long asked);

  void end(@Nullable Throwable thrown);

  /** Whether {@link #put} runs the user's code, and needs the carried context for that. */
  boolean putNeedsContext();

  /** Runs the action soon, on a thread that has the carried context. */
  void runInContext(Runnable action);
}
