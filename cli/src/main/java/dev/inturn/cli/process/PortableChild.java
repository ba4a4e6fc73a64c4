package dev.inturn.cli.process;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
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
  private final @Nullable StandardInput input;

  /** The processes that were signalled, which may since have lost their parent. */
  private final Set<ProcessHandle> signalled = ConcurrentHashMap.newKeySet();

  private volatile boolean killed;
  private volatile @Nullable IOException failure;

  PortableChild(Process process, @Nullable StandardInput input) {
    this.process = process;
    this.input = input;
  }

  @Override
  public Exit await(OutputStream out, OutputStream err) throws IOException {
    InputFeeder feeder = input == null ? null : feed(input);
    List<Thread> readers =
        List.of(
            DaemonThreads.start(() -> copy(process.getInputStream(), out)),
            DaemonThreads.start(() -> copy(process.getErrorStream(), err)));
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
      if (feeder != null) {
        feeder.await(() -> killed || !process.isAlive());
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

  private InputFeeder feed(StandardInput bytes) {
    OutputStream pipe = process.getOutputStream();
    StandardInput.Sink sink =
        new StandardInput.Sink() {
          @Override
          public void write(ByteBuffer buffer) throws BrokenPipe {
            byte[] chunk = new byte[Math.min(buffer.remaining(), ThreadBuffers.MAX_TRANSFER)];
            try {
              while (buffer.hasRemaining()) {
                int count = Math.min(chunk.length, buffer.remaining());
                buffer.get(chunk, 0, count);
                pipe.write(chunk, 0, count);
              }
              pipe.flush();
            } catch (IOException _) {
              throw new BrokenPipe();
            }
          }

          @Override
          public boolean isOpen() {
            return process.isAlive();
          }
        };
    Runnable close =
        () -> {
          try {
            pipe.close();
          } catch (IOException _) {
            // The job has stopped reading.
          }
        };
    return new InputFeeder(bytes, sink, close, this::kill);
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
  public boolean terminate(String signal) {
    List<ProcessHandle> alive = members().stream().filter(ProcessHandle::isAlive).toList();
    if (signal.equals("TERM")) {
      alive.forEach(ProcessHandle::destroy);
    } else if (!alive.isEmpty()) {
      PortablePlatform.signal(signal, alive.stream().map(ProcessHandle::pid).toList());
    }
    return !alive.isEmpty();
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
    // The jobs are in inturn's process group, so the terminal stops and resumes them by itself.
  }
}
