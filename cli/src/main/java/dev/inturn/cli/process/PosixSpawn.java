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
  private static final int F_SETFL = 4;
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
  private final NativeMemory variables;
  private final int nothing;
  private final AtomicInteger highestPipe = new AtomicInteger();

  PosixSpawn(Environment environment) {
    this.environment = environment;
    variables = new NativeMemory(NativeMemory.sizeOf(environment.entries()));
    variables.putStrings(environment.entries());
    nothing = open("/dev/null");
    if (nothing < 0) {
      throw new CommandError("cannot open /dev/null: " + Libc.describe(-nothing));
    }

    new Libc("posix_spawnattr_init").call(attributes.address);
    NativeMemory signals = ThreadBuffers.get().struct;
    signals.bytes.put(0, new byte[signals.size()]);
    new Libc("posix_spawnattr_setsigmask").call(attributes.address, signals.address);
    // The JVM ignores these two. Naming all the others that are not ignored spares the child a
    // system call for each, in which it would find that out.
    long own = (1L << (Signals.PIPE - 1)) | (1L << (Libc.SIGXFSZ - 1));
    signals.bytes.putLong(0, own | ~Environment.ignoredSignals());
    new Libc("posix_spawnattr_setsigdefault").call(attributes.address, signals.address);
    // A background group that reads its terminal is stopped, and would wait for ever. In a session
    // of its own, which is also a group, the job has no terminal and fails to open it.
    int terminal = open("/dev/tty");
    int isolation = terminal < 0 ? SETPGROUP : SETSID;
    Libc.CLOSE.call(terminal);
    new Libc("posix_spawnattr_setflags")
        .call(attributes.address, isolation | SETSIGDEF | SETSIGMASK);
  }

  private static int open(String file) {
    NativeMemory name = ThreadBuffers.get().struct;
    name.bytes.put(0, Bytes.toArray(file + "\0"));
    return Libc.OPEN.call(name.address, Libc.O_CLOEXEC);
  }

  @Override
  public Child start(List<String> arguments, byte @Nullable [] input) throws IOException {
    String file = environment.locate(arguments.isEmpty() ? "" : arguments.getFirst());
    ThreadBuffers scratch = ThreadBuffers.get();
    int[] ours = {-1, -1, -1};
    int[] theirs = {-1, -1, -1};
    boolean started = false;
    try {
      for (int stream = input == null ? 1 : 0; stream < 3; stream++) {
        Libc.check(Libc.PIPE2.call(scratch.struct.address, Libc.O_CLOEXEC));
        ours[stream] = scratch.struct.bytes.getInt(stream == 0 ? 4 : 0);
        theirs[stream] = scratch.struct.bytes.getInt(stream == 0 ? 0 : 4);
      }
      if (input != null) {
        Libc.check(Libc.FCNTL.call(ours[0], F_SETFL, Libc.O_NONBLOCK));
      }
      int pid = spawn(file, arguments, theirs, scratch);
      if (pid == -Libc.ENOEXEC) {
        List<String> script = new ArrayList<>(List.of("sh", "--", file));
        script.addAll(arguments.subList(1, arguments.size()));
        pid = spawn("/bin/sh", script, theirs, scratch);
      }
      if (pid < 0) {
        throw failure(arguments.getFirst(), -pid);
      }
      started = true;
      return new NativeChild(pid, ours, input == null ? new byte[0] : input);
    } finally {
      NativeChild.closeAll(theirs);
      if (!started) {
        NativeChild.closeAll(ours);
      }
    }
  }

  /** Returns the process id, or minus the error. */
  private int spawn(String file, List<String> arguments, int[] streams, ThreadBuffers scratch) {
    // One array holds the file's name and, after it, the argument vector.
    List<String> strings = new ArrayList<>(arguments.size() + 1);
    strings.add(file);
    strings.addAll(arguments);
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
      error = spawn.call(pid, path, actions, attributes.address, argv, variables.address);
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
      case Libc.EAGAIN, Libc.ENOMEM, Libc.ENFILE, Libc.EMFILE -> new IOException(reason);
      case Libc.ENOENT ->
          new CannotRun(program, "it or its interpreter is missing", CannotRun.NOT_FOUND);
      default -> new CannotRun(program, Bytes.encode(reason), CannotRun.NOT_EXECUTABLE);
    };
  }
}
