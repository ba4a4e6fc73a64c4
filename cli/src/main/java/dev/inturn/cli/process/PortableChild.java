package dev.inturn.cli.process;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A job without a process group: its processes are the descendants that can be found. */
final class PortableChild implements Child {
  private static final int POLL_MILLIS = 100;

  private final Process process;
  private final byte @Nullable [] input;

  /** The processes that were signalled, which may since have lost their parent. */
  private final Set<ProcessHandle> signalled = ConcurrentHashMap.newKeySet();

  private volatile boolean killed;
  private volatile @Nullable IOException failure;

  PortableChild(Process process, byte @Nullable [] input) {
    this.process = process;
    this.input = input;
  }

  @Override
  public Exit await(OutputStream out, OutputStream err) throws IOException {
    if (input != null) {
      Thread.ofPlatform().daemon().start(() -> send(input));
    }
    List<Thread> readers =
        List.of(
            Thread.ofPlatform().daemon().start(() -> copy(process.getInputStream(), out)),
            Thread.ofPlatform().daemon().start(() -> copy(process.getErrorStream(), err)));
    try {
      int status = process.waitFor();
      for (Thread reader : readers) {
        boolean lastLook = false;
        while (!reader.join(Duration.ofMillis(POLL_MILLIS)) && !(lastLook && isReading(reader))) {
          lastLook = killed;
        }
      }
      while (!killed && signalled.stream().anyMatch(ProcessHandle::isAlive)) {
        Thread.sleep(5);
      }
      if (status > 128 && signalled.isEmpty()) {
        // A signal such as Ctrl-C reaches the job and inturn together: let inturn hear of it.
        Thread.sleep(POLL_MILLIS);
      }
      IOException failed = failure;
      if (failed != null) {
        throw failed;
      }
      return new Exit(status, 0);
    } catch (InterruptedException e) {
      kill();
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  /** A reader that waits for its turn to write must be waited for; one that waits for input not. */
  private static boolean isReading(Thread reader) {
    StackTraceElement[] stack = reader.getStackTrace();
    return stack.length > 0 && stack[0].getClassName().equals(FileInputStream.class.getName());
  }

  private void send(byte[] bytes) {
    try (OutputStream in = process.getOutputStream()) {
      in.write(bytes);
    } catch (IOException _) {
      // A job is free to leave its input unread.
    }
  }

  private void copy(InputStream from, OutputStream to) {
    try (from) {
      from.transferTo(to);
    } catch (IOException e) {
      failure = e;
      kill();
    }
  }

  @Override
  public boolean terminate() {
    boolean reached = false;
    for (ProcessHandle member : members()) {
      reached |= member.isAlive() && member.destroy();
    }
    return reached;
  }

  @Override
  public void kill() {
    members().forEach(ProcessHandle::destroyForcibly);
    killed = true;
  }

  /** Returns the job's processes, the first one first, so that it starts no more of them. */
  private Set<ProcessHandle> members() {
    Set<ProcessHandle> members = new LinkedHashSet<>();
    members.add(process.toHandle());
    members.addAll(signalled);
    for (ProcessHandle member : List.copyOf(members)) {
      member.descendants().forEach(members::add);
    }
    signalled.addAll(members);
    return members;
  }

  @Override
  public void pause(boolean paused) {
    // The terminal does it: see PortablePlatform.onSuspend.
  }
}
