package dev.inturn.engine.base;

import org.jspecify.annotations.Nullable;

/**
 * A doubly linked list whose elements are its nodes, so that no operation allocates. An element is
 * in at most one chain. Not thread-safe.
 */
public final class Chain<L extends Chain.Link<L>> {
  /** An element. Its fields are guarded by whatever guards its chain. */
  public abstract static class Link<L extends Link<L>> {
    @Nullable Chain<L> chain;
    @Nullable L previous;
    @Nullable L next;
  }

  private @Nullable L first;
  private @Nullable L last;

  public boolean isEmpty() {
    return first == null;
  }

  public @Nullable L first() {
    return first;
  }

  public @Nullable L after(L link) {
    return link.next;
  }

  /** Appends an element that is in no chain. */
  public void add(L link) {
    link.chain = this;
    link.previous = last;
    if (last == null) {
      first = link;
    } else {
      last.next = link;
    }
    last = link;
  }

  /** As {@link #add}, at the front. */
  public void addFirst(L link) {
    link.chain = this;
    link.next = first;
    if (first == null) {
      last = link;
    } else {
      first.previous = link;
    }
    first = link;
  }

  /** Returns whether the element was in this chain. */
  public boolean remove(L link) {
    if (link.chain != this) {
      return false;
    }
    L previous = link.previous;
    L next = link.next;
    if (previous == null) {
      first = next;
    } else {
      previous.next = next;
    }
    if (next == null) {
      last = previous;
    } else {
      next.previous = previous;
    }
    link.chain = null;
    link.previous = null;
    link.next = null;
    return true;
  }

  /** Removes and returns the first element. */
  public @Nullable L poll() {
    L link = first;
    if (link != null) {
      remove(link);
    }
    return link;
  }
}
