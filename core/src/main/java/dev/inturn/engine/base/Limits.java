package dev.inturn.engine.base;

/** The value of a limit that is not set. */
public final class Limits {
  /** Stands for no limit on a count or a time. Far enough from overflow to add an index to. */
  public static final long UNBOUNDED = Long.MAX_VALUE / 4;

  private Limits() {}
}
