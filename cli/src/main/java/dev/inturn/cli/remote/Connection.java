package dev.inturn.cli.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.ProcessBuilders;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Resources;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The ssh process for one host, and the agent at its other end. */
final class Connection implements Spawner {
  /** Reads the agent's code up to a NUL. Any login shell takes it as it is, csh and fish too. */
  private static final String BOOTSTRAP =
      "exec perl -e 'while(sysread(STDIN,$_,1)&&ord){$c.=$_}eval$c;die$@'";

  private static final String GREETING = "inturn-agent 1 cores ";

  /** The agent speaks every five seconds. These are counted, so Ctrl-Z makes no host seem lost. */
  private static final int MOST_SILENT_SECONDS = 30;

  private final Process ssh;
  private final ExecutorService writer = Executors.newSingleThreadExecutor(DaemonThreads::create);
  private final Map<Integer, RemoteChild> jobs = new ConcurrentHashMap<>();
  private final AtomicInteger lastId = new AtomicInteger();
  private final AtomicInteger silentSeconds = new AtomicInteger();
  private final Thread complaints;
  private volatile String complaint = "";
  private volatile @Nullable String loss;

  /** Starts ssh, and sends it the agent and the variables for all jobs. */
  Connection(SshLogin login, List<String> variables, Environment environment) throws IOException {
    List<String> arguments = new ArrayList<>(login.arguments());
    arguments.addAll(List.of("--", BOOTSTRAP));
    // The user's command may start with an assignment, which exec does not take.
    String command = login.ssh().matches("(?s)\\w+=.*") ? login.ssh() : "exec " + login.ssh();
    ssh = ProcessBuilders.helper(command, arguments, environment).start();
    complaints = DaemonThreads.start(this::readComplaints);
    write(Bytes.toArray(Resources.text(Connection.class, "agent.pl") + "\0"));
    send(Frame.of('V', 0, String.join("\0", variables)));
  }

  private void readComplaints() {
    try (BufferedReader lines = ssh.errorReader(ISO_8859_1)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        complaint =
            line.isBlank() || line.startsWith("Warning: Permanently")
                ? complaint
                : Printable.excerpt(line.strip());
      }
    } catch (IOException _) {
      // The reason for a loss is then less exact.
    }
  }

  /**
   * Reads from the host until the connection ends, and returns why it has.
   *
   * @param connected gets the host's number of cores, once the agent runs
   */
  String serve(IntConsumer connected) {
    try (DataInputStream in = new DataInputStream(ssh.getInputStream())) {
      connected.accept(readGreeting(in));
      DaemonThreads.repeat(Duration.ofSeconds(1), this::checkSilence);
      while (true) {
        Frame frame = Frame.read(in);
        silentSeconds.set(0);
        RemoteChild job = jobs.get(frame.job());
        if (job != null) {
          job.receive(frame);
        }
      }
    } catch (IOException e) {
      try {
        complaints.join(500);
      } catch (InterruptedException _) {
        Thread.currentThread().interrupt();
      }
      kill();
      return !complaint.isEmpty()
          ? complaint
          : e instanceof EOFException ? "the connection has ended" : CommandError.reason(e);
    }
  }

  /** Skips whatever the login shell's start-up files print. */
  private static int readGreeting(DataInputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    while (true) {
      int b = in.readUnsignedByte();
      if (b != '\n') {
        line.append((char) b);
      } else if (line.indexOf(GREETING) == 0) {
        return Math.max(1, OptionValue.digits(line.substring(GREETING.length())));
      } else {
        line.setLength(0);
      }
    }
  }

  private void checkSilence() {
    if (silentSeconds.incrementAndGet() == MOST_SILENT_SECONDS) {
      complaint = "it has not answered for " + MOST_SILENT_SECONDS + " seconds";
      kill();
    }
  }

  /** Tells the jobs that the host is lost, and refuses new ones. */
  void lose(String reason) {
    loss = reason;
    jobs.values().forEach(job -> job.receive(Frame.of(RemoteChild.LOST, 0, reason)));
  }

  /** Ends the agent's input, on which it ends any jobs that are left. Then ssh exits. */
  void close() {
    writer.execute(
        () -> {
          try {
            ssh.getOutputStream().close();
          } catch (IOException _) {
            // It has ended already.
          }
        });
  }

  /** Gives ssh until a time to exit after {@link #close}, and then kills it. */
  void awaitExit(long deadline) throws InterruptedException {
    if (!ssh.waitFor(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
      kill();
    }
  }

  /** Ssh ignores gentler signals. */
  private void kill() {
    ssh.descendants().forEach(ProcessHandle::destroyForcibly);
    ssh.toHandle().destroyForcibly();
  }

  @Override
  public Child start(Launch launch) throws HostLost {
    int id = lastId.incrementAndGet();
    RemoteChild child = new RemoteChild(this, id, launch.input());
    jobs.put(id, child);
    String lost = loss;
    if (lost != null) {
      throw new HostLost(lost);
    }
    List<String> fields =
        new ArrayList<>(
            List.of(
                launch.input() == null ? "0" : "1", Integer.toString(launch.variables().size())));
    fields.addAll(launch.variables());
    fields.addAll(launch.arguments());
    send(Frame.of('S', id, String.join("\0", fields)));
    return child;
  }

  void forget(int id) {
    jobs.remove(id);
  }

  /**
   * Sends a frame without waiting, since a host that hangs must hold up no signal to the others.
   */
  void send(Frame frame) {
    write(frame.encoded());
  }

  private void write(byte[] bytes) {
    writer.execute(
        () -> {
          try {
            ssh.getOutputStream().write(bytes);
            ssh.getOutputStream().flush();
          } catch (IOException _) {
            // The reader sees the end of the connection too.
          }
        });
  }

  /** Waits up to a second for ssh to have all frames so far. */
  void flush() {
    try {
      writer.submit(() -> {}).get(1, TimeUnit.SECONDS);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException _) {
      // The host is not listening.
    }
  }
}
