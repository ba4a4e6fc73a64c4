package dev.inturn.engine.base;

import java.lang.invoke.MethodHandles;

/** Lets one exported package read what a class of the other keeps out of the API. */
public final class PrivateFields {
  private PrivateFields() {}

  public static <F> F read(Object owner, String name, Class<F> type) {
    try {
      return type.cast(
          MethodHandles.privateLookupIn(owner.getClass(), MethodHandles.lookup())
              .findVarHandle(owner.getClass(), name, type)
              .get(owner));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(owner.getClass().getName() + " has no field " + name, e);
    }
  }
}
