package dev.inturn.cli.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Helper;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Resources;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The ssh process for one host, and the agent at its other end. */
final class Connection implements Spawner {
  private static final Pattern GREETING =
      Pattern.compile("inturn-agent 2 cores (\\d{1,9}) descriptors (\\d{1,9})");

  /** The agent speaks every two seconds. These are counted, so Ctrl-Z makes no host seem lost. */
  private static final int MOST_SILENT_SECONDS = 30;

  /** The same while a job is being ended: on a silent host, it may not be the job that is slow. */
  private static final int MOST_SILENT_SECONDS_AFTER_SIGNAL = 6;

  final Complaints complaints = new Complaints();
  private final Helper ssh;
  private final ExecutorService writer = Executors.newSingleThreadExecutor(DaemonThreads::create);
  private final Map<Integer, RemoteChild> jobs = new ConcurrentHashMap<>();
  private final AtomicInteger lastId = new AtomicInteger();
  private final AtomicInteger silentSeconds = new AtomicInteger();
  private final Thread listener;
  private volatile @Nullable String silence;
  private volatile @Nullable String loss;

  /** Sends the agent through a new ssh, and the variables for all jobs. */
  Connection(Helper ssh, List<String> variables) {
    this.ssh = ssh;
    listener = DaemonThreads.start(this::readComplaints);
    write(Bytes.toArray(Resources.text(Connection.class, "agent.pl") + "\0"));
    send(Frame.of('V', 0, String.join("\0", variables)));
  }

  private void readComplaints() {
    try (BufferedReader lines = ssh.process.errorReader(ISO_8859_1)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        complaints.hear(line);
      }
    } catch (IOException _) {
      // The reason for a loss is then less exact.
    }
  }

  /**
   * Reads from the host until the connection ends, and returns why it has.
   *
   * @param connected is called once the agent runs
   */
  String serve(Consumer<HostSlots.Capacity> connected) {
    try (DataInputStream in = new DataInputStream(ssh.process.getInputStream())) {
      HostSlots.Capacity capacity = readGreeting(in);
      // At the end of its input, the agent ends the jobs that are left. Then ssh exits.
      ssh.allow(Duration.ofMillis(1500));
      connected.accept(capacity);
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
        listener.join(500);
      } catch (InterruptedException _) {
        Thread.currentThread().interrupt();
      }
      kill();
      String said = e instanceof EOFException ? complaints.reason() : CommandError.reason(e);
      return Objects.requireNonNullElse(
          silence, said.isEmpty() ? "the connection has ended" : said);
    }
  }

  /** Skips whatever the login shell's start-up files print. */
  private static HostSlots.Capacity readGreeting(DataInputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    while (true) {
      int b = in.readUnsignedByte();
      if (b != '\n') {
        line.append((char) b);
        continue;
      }
      Matcher greeting = GREETING.matcher(line);
      if (greeting.matches()) {
        return new HostSlots.Capacity(
            Math.max(1, Integer.parseInt(greeting.group(1))), Integer.parseInt(greeting.group(2)));
      } else if (line.indexOf("inturn-agent on a terminal") >= 0) {
        throw new IOException(
            "the ssh command asks for a terminal there; give it -T in place of -t");
      }
      line.setLength(0);
    }
  }

  private void checkSilence() {
    int seconds = silentSeconds.incrementAndGet();
    boolean signalled = jobs.values().stream().anyMatch(RemoteChild::isBeingEnded);
    if (silence == null
        && seconds >= (signalled ? MOST_SILENT_SECONDS_AFTER_SIGNAL : MOST_SILENT_SECONDS)) {
      silence = "it has not answered for " + seconds + " seconds";
      kill();
    }
  }

  /** Tells the jobs that the host is lost, and refuses new ones. */
  void lose(String reason) {
    loss = reason;
    jobs.values().forEach(job -> job.receive(Frame.of(RemoteChild.LOST, 0, reason)));
  }

  void kill() {
    ssh.kill();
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
            ssh.process.getOutputStream().write(bytes);
            ssh.process.getOutputStream().flush();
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
