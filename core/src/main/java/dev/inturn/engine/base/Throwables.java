package dev.inturn.engine.base;

import org.jspecify.annotations.Nullable;

/** Throws and extends exceptions that belong to the user. */
public final class Throwables {
  /** How many exceptions are attached to one: a trace and a hundred other failures. */
  public static final int MOST_ATTACHED = 101;

  private Throwables() {}

  /** Throws any exception as it is. {@code X} is what the caller declares. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <X extends Throwable> RuntimeException rethrow(Throwable thrown) throws X {
    throw (X) thrown;
  }

  public static void rethrowIfAny(@Nullable Throwable thrown) {
    if (thrown != null) {
      throw Throwables.<RuntimeException>rethrow(thrown);
    }
  }

  /** Suppresses {@code other} in an exception that may be thrown again and again. */
  public static void attach(Throwable to, Throwable other) {
    if (to != other && to.getSuppressed().length < MOST_ATTACHED) {
      to.addSuppressed(other);
    }
  }
}
