package dev.inturn.cli.run;

import dev.inturn.cli.process.Helper;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.text.CommandError;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What signals do to a run, and how the process ends after one. */
final class SignalHandling {
  /** After a signal, how long a reader of the output may take nothing before it is given up on. */
  private static final Duration LONGEST_STALL = Duration.ofSeconds(3);

  private final AtomicReference<@Nullable String> first = new AtomicReference<>();
  private final CompletableFuture<Platform> platform = new CompletableFuture<>();
  private volatile @Nullable Running running;

  private record Running(ProcessSupervisor supervisor, RunStatus status, StandardStreams streams) {}

  /** Until jobs run, a signal ends the process at once. */
  SignalHandling() {
    Signals.onTermination(this::onSignal);
  }

  /** The platform comes second, since it hands the ignored signals on to the jobs. */
  void use(Platform chosen) {
    platform.complete(chosen);
  }

  /**
   * From now on a signal ends the jobs first, and Ctrl-Z stops them too.
   *
   * @param hide takes the display of progress off the screen
   */
  void protect(
      ProcessSupervisor supervisor, RunStatus status, StandardStreams streams, Runnable hide) {
    running = new Running(supervisor, status, streams);
    onSuspend(supervisor, hide);
  }

  /** From now on HUP does this, rather than end the run. */
  void onHangUp(Runnable action) {
    Signals.on("HUP", action);
  }

  private void onSuspend(ProcessSupervisor supervisor, Runnable hide) {
    Signals.on(
        "TSTP",
        () ->
            supervisor.suspend(
                () -> {
                  hide.run();
                  // Unlike STOP, this does nothing where no shell could resume the process.
                  Signals.reset("TSTP");
                  platform.join().raise("TSTP");
                  onSuspend(supervisor, hide);
                }));
  }

  /** A second signal, or a reader that takes no output, ends the run without more ado. */
  private void onSignal(String name) {
    boolean second = !first.compareAndSet(null, name);
    Running run = running;
    try {
      if (run != null) {
        run.status().signalled(Signals.number(name));
        if (second) {
          run.supervisor().killAll();
          Thread.sleep(LONGEST_STALL.dividedBy(10));
        } else {
          run.streams().awaitStall(LONGEST_STALL);
        }
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
    exit(CommandError.STATUS);
  }

  /**
   * Ends the process: with this status, unless a signal has come. A shell leaves its loop on Ctrl-C
   * only if its child dies by the signal. After TERM and HUP, callers of 1.0 expect a status.
   */
  void exit(int status) {
    Helper.endAll();
    String signal = first.get();
    if (signal != null && !signal.equals("TERM") && !signal.equals("HUP")) {
      Signals.reset(signal);
      platform.join().raise(signal);
    }
    platform.join().exit(signal == null ? status : 128 + Signals.number(signal));
  }
}
