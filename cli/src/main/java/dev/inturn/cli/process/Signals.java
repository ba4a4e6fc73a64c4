package dev.inturn.cli.process;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.IntConsumer;

/** Handlers for signals. A signal that was ignored at start, as under nohup, stays ignored. */
public final class Signals {
  /** The number of SIGPIPE. */
  public static final int PIPE = 13;

  /** The number of SIGTERM. */
  public static final int TERM = 15;

  private Signals() {}

  /** Calls the handler, on a new thread, with the number of each signal that asks to end. */
  public static void onTermination(IntConsumer handler) {
    for (String name : List.of("INT", "TERM", "HUP")) {
      on(name, handler);
    }
  }

  /**
   * Java has only sun.misc.Signal for this, and naming that draws a warning that cannot be muted.
   */
  static void on(String name, IntConsumer handler) {
    try {
      Class<?> type = Class.forName("sun.misc.Signal");
      Class<?>[] handlerType = {Class.forName("sun.misc.SignalHandler")};
      Object signal = type.getConstructor(String.class).newInstance(name);
      int number = (int) type.getMethod("getNumber").invoke(signal);
      InvocationHandler call =
          (_, _, _) -> {
            handler.accept(number);
            return null;
          };
      Object proxy = Proxy.newProxyInstance(Signals.class.getClassLoader(), handlerType, call);
      type.getMethod("handle", type, handlerType[0]).invoke(null, signal, proxy);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this Java cannot handle SIG" + name, e);
    }
  }
}
