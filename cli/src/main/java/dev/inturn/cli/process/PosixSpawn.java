package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Starts jobs with posix_spawn(3). */
final class PosixSpawn implements Spawner {
  private static final int SETPGROUP = 0x02;
  private static final int SETSIGDEF = 0x04;
  private static final int SETSIGMASK = 0x08;
  private static final int SETSID = 0x80;
  private static final int FILES_OPENED_LATE = 6;
  private static final String CLOSE_FROM = "posix_spawn_file_actions_addclosefrom_np";

  private final Libc spawn = new Libc("posix_spawn");
  private final Libc initActions = new Libc("posix_spawn_file_actions_init");
  private final Libc destroyActions = new Libc("posix_spawn_file_actions_destroy");
  private final Libc addDup2 = new Libc("posix_spawn_file_actions_adddup2");
  private final Libc addClose = new Libc("posix_spawn_file_actions_addclose");
  private final @Nullable Libc addCloseFrom = Libc.has(CLOSE_FROM) ? new Libc(CLOSE_FROM) : null;
  private final BitSet inherited = Environment.inheritedDescriptors();
  private final NativeMemory attributes = new NativeMemory(512);
  private final Environment environment;
  private final EnvironmentBlock variables;
  private final int nothing;
  private final AtomicInteger highestPipe = new AtomicInteger();

  PosixSpawn(Environment environment, List<String> endingSignals) {
    this.environment = environment;
    variables = new EnvironmentBlock(environment.entries());
    nothing = Libc.open("/dev/null");
    if (nothing < 0) {
      throw new CommandError("cannot open /dev/null: " + Libc.describe(-nothing));
    }

    setAttribute("init", 0);
    NativeMemory signals = ThreadBuffers.get().struct;
    signals.bytes.put(0, new byte[signals.size()]);
    setAttribute("setsigmask", signals.address);
    // The JVM ignores these two. Naming all the others that are not ignored spares the child a
    // system call for each, in which it would find that out.
    long own = (1L << (Signals.PIPE - 1)) | (1L << (Libc.SIGXFSZ - 1));
    for (String name : endingSignals) {
      own |= 1L << (Signals.number(name) - 1);
    }
    signals.bytes.putLong(0, own | ~Environment.ignoredSignals());
    setAttribute("setsigdefault", signals.address);
    // A background group that reads its terminal is stopped, and would wait for ever. In a session
    // of its own, which is also a group, the job has no terminal and fails to open it.
    int terminal = Libc.open("/dev/tty");
    Libc.CLOSE.call(terminal);
    int flags = SETSIGDEF | SETSIGMASK;
    if (terminal >= 0
        && new Libc("posix_spawnattr_setflags").call(attributes.address, flags | SETSID) == 0) {
      return;
    }
    setAttribute("setflags", flags | SETPGROUP);
    if (terminal >= 0) {
      // Before glibc 2.26 there are only groups. With these two blocked, the read fails instead.
      signals.bytes.putLong(0, 3L << (Signals.number("TTIN") - 1));
      setAttribute("setsigmask", signals.address);
    }
  }

  private void setAttribute(String function, long value) {
    int error = new Libc("posix_spawnattr_" + function).call(attributes.address, value);
    if (error != 0) {
      throw new CommandError(
          "posix_spawnattr_"
              + function
              + " failed: "
              + Libc.describe(error)
              + "; try INTURN_SPAWN=portable");
    }
  }

  @Override
  public Child start(Launch launch) throws IOException {
    List<String> arguments = launch.arguments();
    StandardInput input = launch.input();
    String file = environment.locate(launch.program());
    ThreadBuffers scratch = ThreadBuffers.get();
    int[] ours = {-1, -1, -1};
    int[] theirs = {-1, -1, -1};
    boolean started = false;
    try {
      for (int stream = input == null ? 1 : 0; stream < 3; stream++) {
        int result = Libc.PIPE2.call(scratch.struct.address, Libc.O_CLOEXEC);
        if (result < 0) {
          throw new Shortage(Libc.describe(-result));
        }
        ours[stream] = scratch.struct.bytes.getInt(stream == 0 ? 4 : 0);
        theirs[stream] = scratch.struct.bytes.getInt(stream == 0 ? 0 : 4);
      }
      int pid = spawn(file, launch, theirs, scratch);
      if (pid == -Libc.ENOEXEC) {
        List<String> script = new ArrayList<>(List.of("sh", "--", file));
        script.addAll(arguments.subList(1, arguments.size()));
        pid = spawn("/bin/sh", launch.with(script), theirs, scratch);
      }
      if (pid < 0) {
        throw failure(arguments.getFirst(), -pid);
      }
      started = true;
      return new NativeChild(pid, ours, input);
    } finally {
      NativeChild.closeAll(theirs);
      if (!started) {
        NativeChild.closeAll(ours);
      }
    }
  }

  /** Returns the process id, or minus the error. */
  private int spawn(String file, Launch launch, int[] streams, ThreadBuffers scratch) {
    // One array holds the file's name and, after it, the argument vector.
    List<String> strings = new ArrayList<>(launch.arguments().size() + 1);
    strings.add(file);
    strings.addAll(launch.arguments());
    NativeMemory vector = scratch.data(NativeMemory.sizeOf(strings));
    vector.putStrings(strings);
    long pid = scratch.struct.address;
    long actions = pid + Long.BYTES;
    initActions.call(actions);
    int error = 0;
    for (int stream = 0; stream < 3 && error == 0; stream++) {
      error = addDup2.call(actions, streams[stream] < 0 ? nothing : streams[stream], stream);
    }
    if (error == 0) {
      closeOwnDescriptors(actions, streams[2]);
      long path = vector.bytes.getLong(0);
      long argv = vector.address + Long.BYTES;
      long envp = variables.with(launch.variables());
      error = spawn.call(pid, path, actions, attributes.address, argv, envp);
    }
    destroyActions.call(actions);
    return error == 0 ? scratch.struct.bytes.getInt(0) : -error;
  }

  /** The JVM's files are not close-on-exec. Jobs get what inturn inherited, and none of those. */
  private void closeOwnDescriptors(long actions, int pipe) {
    if (addCloseFrom == null || inherited.isEmpty()) {
      return;
    }
    int end = Math.max(3, inherited.length());
    // A file gets the lowest free number, so none lies far above the pipes.
    int lastOwn = highestPipe.accumulateAndGet(pipe, Math::max) + FILES_OPENED_LATE;
    for (int own = inherited.nextClearBit(3);
        own < end && own <= lastOwn;
        own = inherited.nextClearBit(own + 1)) {
      addClose.call(actions, own);
    }
    addCloseFrom.call(actions, end);
  }

  private static IOException failure(String program, int errno) {
    String reason = Libc.describe(errno);
    return switch (errno) {
      case Libc.EAGAIN, Libc.ENOMEM, Libc.ENFILE, Libc.EMFILE -> new Shortage(reason);
      case Libc.ENOENT ->
          new CannotRun(program, "it or its interpreter is missing", CannotRun.NOT_FOUND);
      default -> new CannotRun(program, Bytes.encode(reason), CannotRun.NOT_EXECUTABLE);
    };
  }
}
