package dev.inturn;

import dev.inturn.engine.base.Checks;
import org.jspecify.annotations.Nullable;

/**
 * Carries thread-bound state, such as a logging MDC or a trace span, from the thread that hands
 * over work to the thread that does it. See {@link Jobs#context}.
 *
 * <pre>{@code
 * ContextCarrier tracing = () -> Context.current()::makeCurrent;
 * ContextCarrier logging = () -> {
 *   Map<String, String> mdc = MDC.getCopyOfContextMap();
 *   return () -> {
 *     if (mdc != null) MDC.setContextMap(mdc);
 *     return MDC::clear;
 *   };
 * };
 * }</pre>
 */
@FunctionalInterface
public interface ContextCarrier {
  /** Captured state. It may be installed on many threads at once. */
  @FunctionalInterface
  interface Snapshot {
    /** Puts the state in place on this thread, and returns what removes it again. */
    AutoCloseable install();
  }

  /** Captures the current thread's state. */
  Snapshot capture();

  /** Returns a carrier for the value of one thread-local. */
  static <T extends @Nullable Object> ContextCarrier of(ThreadLocal<T> local) {
    Checks.given("local", local);
    return () -> {
      T value = local.get();
      return () -> {
        local.set(value);
        return local::remove;
      };
    };
  }
}
