package dev.inturn.cli.process;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.CommandError;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Any Unix, through ProcessBuilder. docs/command.md lists what it cannot promise. */
final class PortablePlatform implements Platform {
  private static final long FULL_PAUSE_NANOS = 1_000_000;

  private final Environment environment;

  PortablePlatform(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Child start(Launch launch) throws IOException {
    ProcessBuilder builder = ProcessBuilders.of(launch, environment);
    if (launch.input() == null) {
      builder.redirectInput(new File("/dev/null"));
    }
    return start(builder, launch, environment);
  }

  static Child start(ProcessBuilder builder, Launch launch, Environment environment)
      throws IOException {
    environment.locate(launch.program());
    try {
      return new PortableChild(builder.start(), launch.input());
    } catch (IOException e) {
      Matcher error =
          Pattern.compile("error(?:=|: )(\\d+),? \\(?([^)]*)").matcher(CommandError.reason(e));
      throw switch (error.find() ? Integer.parseInt(error.group(1)) : 0) {
        case Libc.ENOENT -> new CannotRun(launch.program(), error.group(2), CannotRun.NOT_FOUND);
        case Libc.E2BIG, Libc.EACCES ->
            new CannotRun(launch.program(), error.group(2), CannotRun.NOT_EXECUTABLE);
        case Libc.EAGAIN, Libc.ENOMEM, Libc.ENFILE, Libc.EMFILE -> new Shortage(error.group(2));
        default -> e;
      };
    }
  }

  /** Sends a signal that Java has no method for. */
  static void signal(String name, List<Long> processes) {
    List<String> kill = new ArrayList<>(List.of("/bin/sh", "-c", "kill -s \"$0\" \"$@\"", name));
    processes.forEach(pid -> kill.add(pid.toString()));
    try {
      new ProcessBuilder(kill).start().waitFor();
    } catch (IOException _) {
      // Every caller has a last resort.
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public OutputStream output(int descriptor) {
    FileChannel channel =
        new FileOutputStream(descriptor == 1 ? FileDescriptor.out : FileDescriptor.err)
            .getChannel();
    return new BulkOutput() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        // An interrupt would close the channel.
        boolean interrupted = Thread.interrupted();
        try {
          for (ByteBuffer left = ByteBuffer.wrap(bytes, offset, length); left.hasRemaining(); ) {
            if (channel.write(left) == 0) {
              // Another program has made the shared descriptor non-blocking.
              LockSupport.parkNanos(FULL_PAUSE_NANOS);
            }
          }
        } catch (IOException e) {
          throw CommandError.reason(e).equals("Broken pipe") ? new BrokenPipe() : e;
        } finally {
          if (interrupted) {
            Thread.currentThread().interrupt();
          }
        }
      }
    };
  }

  @Override
  public boolean awaitBrokenPipe() {
    return false;
  }

  @Override
  public void widenInput() {
    // Java has no call for it.
  }

  @Override
  public long spareDescriptors(long wanted) {
    // Half, because ProcessBuilder has pipes of its own while it starts a process.
    return ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
        ? (unix.getMaxFileDescriptorCount() - unix.getOpenFileDescriptorCount()) / 2
        : wanted;
  }

  /** The worker, a reader for each stream, and the JDK's thread that waits for the process. */
  @Override
  public int threadsPerJob() {
    return 4;
  }

  @Override
  public int terminalRows() {
    return USUAL_ROWS;
  }

  @Override
  public void exit(int status) {
    Runtime.getRuntime().halt(status);
  }

  @Override
  public void raise(String signal) {
    signal(signal, List.of(ProcessHandle.current().pid()));
  }
}
