package dev.inturn.engine.base;

import java.util.ArrayList;
import java.util.List;

/** Helps with the lists that settings hold. */
public final class Lists {
  private Lists() {}

  /** Returns a new list, with one more element. */
  public static <E> List<E> plus(List<E> list, E element) {
    List<E> longer = new ArrayList<>(list);
    longer.add(element);
    return longer;
  }
}
