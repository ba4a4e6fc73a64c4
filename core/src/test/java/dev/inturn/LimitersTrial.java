package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Audit.Caller;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Runs that share some of three limiters. It hangs if a waiting job keeps a permit from the others,
 * or if runs on one limiter starve a run on several.
 */
final class LimitersTrial {
  private final Random random;
  private final Audit audit;
  private final List<Trial.Pool> pools = new ArrayList<>();

  LimitersTrial(long seed, Audit audit) {
    this.random = new Random(seed * 31);
    this.audit = audit;
    for (int i = 0; i < 3; i++) {
      pools.add(new Trial.Pool(audit.limiter(1 + random.nextInt(2)), new AtomicInteger()));
    }
    Collections.shuffle(pools, random);
  }

  void perform() throws Exception {
    passAWaitingJob();
    getATurnAmongBusyLimiters();
  }

  private void passAWaitingJob() throws Exception {
    Limiter taken = pools.get(0).limiter();
    Gate gate = new Gate();
    Caller<?> holder =
        Audit.call(
            () ->
                audit
                    .watch(Jobs.unlimited())
                    .limiter(taken)
                    .map(EntryPoint.range(taken.permits()), (Integer i) -> gate.pass(i))
                    .toList());
    gate.awaitArrivals(taken.permits());
    List<Caller<?>> waiting = List.of(start(pools, inputs()), start(pools, inputs()));
    waiting.forEach(Caller::awaitBlocked);
    start(pools.subList(1, 2 + random.nextInt(2)), inputs()).result();
    gate.open();
    holder.result();
    for (Caller<?> caller : waiting) {
      caller.result();
    }
  }

  private void getATurnAmongBusyLimiters() throws Exception {
    AtomicBoolean done = new AtomicBoolean();
    List<Caller<?>> endless = new ArrayList<>();
    for (Trial.Pool pool : pools) {
      endless.add(start(List.of(pool), Stream.iterate(0, i -> !done.get(), i -> i + 1)));
    }
    start(pools.subList(random.nextInt(2), 3), Stream.of(0, 1)).result();
    done.set(true);
    for (Caller<?> caller : endless) {
      caller.result();
    }
  }

  private Stream<Integer> inputs() {
    return EntryPoint.range(1 + random.nextInt(20)).stream();
  }

  private Caller<?> start(List<Trial.Pool> needed, Stream<Integer> inputs) {
    Jobs jobs = audit.watch(Jobs.atMost(3).window(4));
    for (Trial.Pool pool : needed) {
      jobs = jobs.limiter(pool.limiter());
    }
    Results<Integer, Integer, RuntimeException> results = jobs.map(inputs, i -> use(needed, i));
    return Audit.call(results::toList);
  }

  private static int use(List<Trial.Pool> needed, int input) {
    for (Trial.Pool pool : needed) {
      assertThat(pool.users().incrementAndGet()).isLessThanOrEqualTo(pool.limiter().permits());
    }
    LockSupport.parkNanos(20_000);
    needed.forEach(pool -> pool.users().decrementAndGet());
    return input;
  }
}
