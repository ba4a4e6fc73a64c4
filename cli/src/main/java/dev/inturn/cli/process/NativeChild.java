package dev.inturn.cli.process;

import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/*
 * A job that leads a process group.
 *
 * The awaiting thread owns the output pipes and polls them. It is never woken on purpose: a signal to the
 * group closes them. Only a process that has left the group can keep them open, and for that case
 * the poll has a time limit, after which it looks whether the job was killed or the thread
 * interrupted.
 *
 * The leader is reaped under the lock and signals are sent under the lock, so that none can reach
 * a later process with the same id.
 */
final class NativeChild implements Child {
  private static final int POLL_MILLIS = 500;
  private static final int WIDE_PIPE = 256 * 1024;
  private static final int P_PID = 1;
  private static final int WNOHANG = 1;
  private static final int WEXITED = 4;
  private static final int WNOWAIT = 0x1000000;
  private static final int PR_SET_CHILD_SUBREAPER = 36;

  /** More than a pipe holds: after a kill, anything further comes from a process out of reach. */
  private static final int MAX_BYTES_AFTER_KILL = 4 << 20;

  /** How many jobs are being terminated. Guarded by the class. */
  private static int terminatingJobs;

  private final int pid;
  private final int[] pipes;
  private final @Nullable StandardInput input;
  private int readSize = 4096;
  private volatile boolean killed;

  // Guarded by this.
  private @Nullable Exit exit;
  private boolean terminating;
  private boolean over;

  NativeChild(int pid, int[] pipes, @Nullable StandardInput input) {
    this.pid = pid;
    this.pipes = pipes;
    this.input = input;
  }

  @Override
  public Exit await(OutputStream out, OutputStream err) throws IOException {
    ThreadBuffers scratch = ThreadBuffers.get();
    Exit result;
    boolean copied = false;
    try {
      InputFeeder feeder = input == null ? null : feed(input);
      copy(out, err, scratch);
      if (feeder != null) {
        feeder.await(() -> killed);
      }
      copied = true;
    } finally {
      if (!copied) {
        kill();
      }
      closeAll(pipes);
      Libc.WAITID.call(P_PID, pid, scratch.struct.address, WEXITED | WNOWAIT, 0, 0);
      while (isLingering()) {
        LockSupport.parkNanos(5_000_000);
      }
      result = exit();
    }
    return result;
  }

  private void copy(OutputStream out, OutputStream err, ThreadBuffers scratch) throws IOException {
    NativeMemory polls = scratch.polls;
    long afterKill = 0;
    while ((pipes[1] >= 0 || pipes[2] >= 0) && afterKill < MAX_BYTES_AFTER_KILL) {
      if (Thread.currentThread().isInterrupted()) {
        kill();
      }
      for (int stream = 1; stream < 3; stream++) {
        polls.putPoll(stream - 1, pipes[stream], Libc.POLLIN);
      }
      boolean lastLook = killed;
      int ready = Libc.check(Libc.POLL.call(polls.address, 2, lastLook ? 0 : POLL_MILLIS));
      if (ready == 0 && lastLook) {
        return;
      }
      for (int stream = 1; stream < 3; stream++) {
        short events = polls.polled(stream - 1);
        if ((events & Libc.POLLIN) != 0) {
          int count = receive(stream, stream == 1 ? out : err, scratch);
          afterKill += lastLook ? count : 0;
        } else if (events != 0) {
          close(pipes, stream);
        }
      }
    }
  }

  /** Hands the input pipe over to a thread that writes and closes it. */
  private InputFeeder feed(StandardInput bytes) {
    NativeSink sink = new NativeSink(pipes[0]);
    InputFeeder feeder = new InputFeeder(bytes, sink, sink::close, this::kill);
    pipes[0] = -1;
    return feeder;
  }

  private int receive(int stream, OutputStream to, ThreadBuffers scratch) throws IOException {
    NativeMemory data = scratch.data(readSize);
    int count = Libc.check(Libc.READ.call(pipes[stream], data.address, readSize));
    byte[] array = scratch.array(readSize);
    data.bytes.get(0, array, 0, count);
    if (count == readSize && readSize < ThreadBuffers.MAX_TRANSFER) {
      readSize *= 4;
      if (readSize == ThreadBuffers.MAX_TRANSFER) {
        Libc.FCNTL.call(pipes[stream], Libc.F_SETPIPE_SZ, WIDE_PIPE);
      }
    }
    to.write(array, 0, count);
    return count;
  }

  /** Tells whether a job that was told to end still has processes; if not, the job is over. */
  private synchronized boolean isLingering() {
    if (Thread.currentThread().isInterrupted()) {
      kill();
    }
    reap(pid);
    if (terminating) {
      reap(-pid);
      if (Libc.KILL.call(-pid, 0) == 0 && (!killed || reap(-pid))) {
        return true;
      }
      adoptOrphans(-1);
    }
    over = true;
    return false;
  }

  /** Reaps what has ended of the leader or the group, and tells whether a child still runs. */
  private boolean reap(int which) {
    NativeMemory struct = ThreadBuffers.get().struct;
    while (which != pid || exit == null) {
      int ended = Libc.WAITPID.call(which, struct.address, WNOHANG);
      if (ended <= 0) {
        return ended == 0;
      }
      exit = ended == pid ? Exit.ofWaitStatus(struct.bytes.getInt(0)) : exit;
    }
    return false;
  }

  private synchronized Exit exit() throws IOException {
    if (exit == null) {
      throw new IOException("the exit status of process " + pid + " was lost");
    }
    return exit;
  }

  @Override
  public synchronized boolean terminate(String signal) {
    if (over) {
      return false;
    }
    reap(pid);
    boolean reached = signalToEnd(Signals.number(signal));
    pause(false);
    return reached;
  }

  @Override
  public synchronized void kill() {
    if (!over) {
      signalToEnd(Libc.SIGKILL);
      killed = true;
    }
  }

  private boolean signalToEnd(int signal) {
    if (!terminating) {
      terminating = true;
      adoptOrphans(1);
    }
    // The leader may have moved to another group.
    return Libc.KILL.call(-pid, signal) == 0 || (exit == null && Libc.KILL.call(pid, signal) == 0);
  }

  @Override
  public synchronized void pause(boolean paused) {
    if (!over) {
      Libc.KILL.call(-pid, paused ? Libc.SIGSTOP : Libc.SIGCONT);
    }
  }

  /**
   * While jobs are being terminated, their orphans become this process's children. Left to an init
   * that reaps late or never, as in many containers, they would keep the group in existence.
   */
  private static synchronized void adoptOrphans(int change) {
    terminatingJobs += change;
    new Libc("prctl").call(PR_SET_CHILD_SUBREAPER, terminatingJobs > 0 ? 1 : 0);
  }

  static void closeAll(int[] descriptors) {
    for (int i = 0; i < descriptors.length; i++) {
      close(descriptors, i);
    }
  }

  private static void close(int[] descriptors, int index) {
    if (descriptors[index] >= 0) {
      Libc.CLOSE.call(descriptors[index]);
      descriptors[index] = -1;
    }
  }
}
