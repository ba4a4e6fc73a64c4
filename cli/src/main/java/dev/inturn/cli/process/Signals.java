package dev.inturn.cli.process;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Handlers for signals. A signal that was ignored at start, as under nohup, stays ignored. */
public final class Signals {
  /** The number of SIGQUIT. */
  public static final int QUIT = 3;

  /** The number of SIGPIPE. */
  public static final int PIPE = 13;

  /** The number of SIGTERM. */
  public static final int TERM = 15;

  /** The names of Linux's signals, from number 1. */
  private static final List<String> NAMES =
      List.of(
          ("HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT"
                  + " STOP TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS")
              .split(" ", -1));

  /** What people and batch systems send to end a program, apart from QUIT and KILL. */
  private static final List<String> ENDING =
      List.of("INT", "TERM", "HUP", "USR1", "USR2", "ALRM", "XCPU");

  private static final long IGNORED = Environment.ignoredSignals();

  private Signals() {}

  /** Returns the number that Linux gives a name such as {@code TERM}, or 0 if there is none. */
  public static int number(String name) {
    return NAMES.indexOf(name) + 1;
  }

  /** Returns the name of the signal with this name or number, or nothing if there is none. */
  public static String name(String nameOrNumber) {
    int number =
        nameOrNumber.matches("\\d\\d?") ? Integer.parseInt(nameOrNumber) : number(nameOrNumber);
    return number > 0 && number <= NAMES.size() ? NAMES.get(number - 1) : "";
  }

  /** Tells whether a status, as a shell reports it, is that of a program that was told to end. */
  public static boolean isEndingStatus(int status) {
    String name = name(Integer.toString(status - 128));
    return ENDING.contains(name) || name.equals("QUIT") || name.equals("KILL");
  }

  /** Calls the handler, on another thread, with the name of each signal that asks to end. */
  public static void onTermination(Consumer<String> handler) {
    for (String name : ENDING) {
      on(name, () -> handler.accept(name));
    }
    if (NativePlatform.isSupported()) {
      QuitWatch.start(() -> handler.accept("QUIT"));
    }
  }

  /** Calls the handler, on a new thread, for each signal of this name. */
  public static void on(String name, Runnable handler) {
    if (IGNORED == -1 || (IGNORED & (1L << (number(name) - 1))) == 0) {
      install(name, handler);
    }
  }

  /** Gives a signal its default action. */
  public static void reset(String name) {
    if (name.equals("QUIT")) {
      QuitWatch.stop();
    } else {
      install(name, null);
    }
  }

  /**
   * Java has only sun.misc.Signal for this, and naming that draws a warning that cannot be muted.
   */
  private static void install(String name, @Nullable Runnable handler) {
    try {
      Class<?> type = Class.forName("sun.misc.Signal");
      Class<?>[] handlerType = {Class.forName("sun.misc.SignalHandler")};
      Object action =
          handler == null
              ? handlerType[0].getField("SIG_DFL").get(null)
              : Proxy.newProxyInstance(
                  Signals.class.getClassLoader(),
                  handlerType,
                  (_, _, _) -> {
                    handler.run();
                    return null;
                  });
      Object signal = type.getConstructor(String.class).newInstance(name);
      type.getMethod("handle", type, handlerType[0]).invoke(null, signal, action);
    } catch (ReflectiveOperationException e) {
      // The JVM refuses the signals that it uses itself, such as USR2 outside Linux.
      if (!(e.getCause() instanceof IllegalArgumentException)) {
        throw new LinkageError("this Java cannot handle SIG" + name, e);
      }
    }
  }
}
