package dev.inturn.engine.state;

import dev.inturn.JobTimeoutException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileLockInterruptionException;
import java.util.concurrent.CancellationException;
import java.util.function.Predicate;

/** Recognises the exceptions that a cancel causes, also where they have been wrapped. */
final class Symptoms {
  private static final int LONGEST_CAUSE_CHAIN = 32;

  private Symptoms() {}

  static boolean anyCause(Throwable thrown, Predicate<Throwable> test) {
    Throwable link = thrown;
    for (int i = 0; link != null && i < LONGEST_CAUSE_CHAIN; i++, link = link.getCause()) {
      if (test.test(link)) {
        return true;
      }
    }
    return false;
  }

  /** Whether this says that a thread was interrupted or a future cancelled. */
  static boolean isInterruption(Throwable thrown) {
    return anyCause(
        thrown,
        link ->
            link instanceof InterruptedException
                || link instanceof CancellationException
                || link instanceof FileLockInterruptionException
                || (link instanceof InterruptedIOException
                    && !(link instanceof SocketTimeoutException))
                || closesByInterrupt(link));
  }

  /** Whether the interrupt of another job can have caused this, in a job or in other code. */
  static boolean isDamage(Throwable thrown, boolean ofJob) {
    return !(thrown instanceof JobTimeoutException || thrown instanceof Error)
        && (isClosedByOther(thrown) || (ofJob && isInterruption(thrown)));
  }

  /** Whether this says that another thread has closed a channel or a socket. */
  private static boolean isClosedByOther(Throwable thrown) {
    // HttpClient gives a closed channel as the cause of a refused connection.
    return !anyCause(thrown, ConnectException.class::isInstance)
        && anyCause(
            thrown,
            link ->
                (link instanceof ClosedChannelException && !closesByInterrupt(link))
                    || (link instanceof SocketException
                        && "Socket closed".equals(link.getMessage())));
  }

  /** Whether this is a time-out whose interrupt has closed a channel or a socket. */
  static boolean isClosingTimeout(Throwable thrown) {
    return thrown instanceof JobTimeoutException && anyCause(thrown, Symptoms::closesByInterrupt);
  }

  private static boolean closesByInterrupt(Throwable link) {
    return link instanceof ClosedByInterruptException
        || (link instanceof SocketException && "Closed by interrupt".equals(link.getMessage()));
  }
}
