package dev.inturn.engine;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The future of one barrier. A wait for it is treated as a {@code join} of its run is. */
final class Barrier extends CompletableFuture<Void> {
  private final PushRun<?> run;

  /** The index of the first submission that it does not wait for. */
  private final long end;

  Barrier(PushRun<?> run, long end) {
    this.run = run;
    this.end = end;
  }

  @Override
  public Void get() throws InterruptedException, ExecutionException {
    beginWait().closeAfter(super::get);
    return super.get();
  }

  @Override
  public Void get(long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    beginWait().closeAfter(() -> super.get(timeout, unit));
    return super.get();
  }

  @Override
  public Void join() {
    try (Loan ignored = beginWait()) {
      return super.join();
    }
  }

  private Loan beginWait() {
    if (!isDone() && Occupant.worksBelow(run, end)) {
      throw new IllegalStateException(
          "the barrier would wait for ever: it is awaited by work that it waits for");
    }
    Loan permits = isDone() ? Loan.NONE : Loan.whileNested();
    return () -> {
      if (isCompletedExceptionally() && run.hasEnded()) {
        run.tellsOwner();
      }
      permits.close();
    };
  }
}
