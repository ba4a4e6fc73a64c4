package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.inturn.engine.Clock;
import dev.inturn.engine.SystemClock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Settings, durations, failures and the moment of stopping, drawn together from a seed. */
final class RandomRunsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @Property(tries = 1200, seed = "1", shrinking = ShrinkingMode.OFF)
  void orderedRunsAgreeWithTheSerialLoop(@ForAll EntryPoint entry, @ForAll long seed) {
    assertTimeoutPreemptively(PATIENCE, () -> new Scenario(seed).checkLoop(entry));
  }

  @Property(tries = 300, seed = "2", shrinking = ShrinkingMode.OFF)
  void groupsSettleEverySubtask(@ForAll long seed) {
    assertTimeoutPreemptively(PATIENCE, () -> new Scenario(seed).checkGroup());
  }

  /** Real time, except that a time-out strikes when its own job says so. */
  private static final class Timeouts implements Clock {
    static final Duration LIMIT = Duration.ofHours(1);
    private final Map<Thread, Runnable> armed = new ConcurrentHashMap<>();

    @Override
    public long nanoTime() {
      return System.nanoTime();
    }

    @Override
    public Alarm schedule(long delayNanos, Runnable action) {
      if (delayNanos < LIMIT.toNanos() / 2) {
        return SystemClock.INSTANCE.schedule(delayNanos, action);
      }
      Thread thread = Thread.currentThread();
      armed.put(thread, action);
      return () -> armed.remove(thread, action);
    }

    boolean strike() {
      Runnable action = armed.get(Thread.currentThread());
      if (action != null) {
        action.run();
      }
      return action != null;
    }
  }

  private static final class Scenario {
    private final Timeouts timeouts = new Timeouts();
    private final Set<Integer> timedOut = ConcurrentHashMap.newKeySet();
    private final Audit audit = new Audit();
    private final Random random;
    private final int count;
    private final int slots;
    private final int window;
    private final int permits;
    private final int attempts;
    private final int keys;
    private final int stopAt;
    private final boolean failFast;
    private final boolean keepGoing;
    private final boolean unordered;
    private final int[] failingAttempts;
    private final int[] micros;

    private final AtomicIntegerArray started;
    private final AtomicIntegerArray busyKeys = new AtomicIntegerArray(4);
    private final AtomicIntegerArray lastOfKey = new AtomicIntegerArray(4);
    private final AtomicInteger running = new AtomicInteger();
    private final Queue<Object> made = new ConcurrentLinkedQueue<>();
    private final Queue<String> violations = new ConcurrentLinkedQueue<>();
    private final List<Object> seen = Collections.synchronizedList(new ArrayList<>());

    Scenario(long seed) {
      random = new Random(seed);
      count = random.nextInt(40);
      slots = 1 + random.nextInt(6);
      window = 1 + random.nextInt(16);
      permits = sometimes(3);
      attempts = 1 + sometimes(2);
      keys = sometimes(4);
      stopAt = random.nextInt(4) == 0 ? random.nextInt(count + 1) : -1;
      int policy = random.nextInt(4);
      failFast = policy == 0;
      keepGoing = policy == 1;
      unordered = random.nextInt(4) == 0;
      boolean failures = random.nextBoolean();
      failingAttempts =
          random.ints(count, 0, 24).map(draw -> failures && draw < 4 ? draw : 0).toArray();
      micros = random.ints(count, -300, 100).toArray();
      started = new AtomicIntegerArray(count);
    }

    private int sometimes(int most) {
      return random.nextInt(3) == 0 ? 1 + random.nextInt(most) : 0;
    }

    private Jobs jobs() {
      boolean virtual = random.nextBoolean() && Audit.HAS_VIRTUAL_THREADS;
      Jobs jobs = audit.watch(Jobs.atMost(slots).window(window), virtual);
      jobs = failFast ? jobs.failFast() : keepGoing ? jobs.keepGoing() : jobs;
      jobs = unordered ? jobs.completionOrder() : jobs;
      jobs = permits > 0 ? jobs.limiter(audit.limiter(permits)) : jobs;
      jobs = sometimes(1) > 0 ? jobs.timeout(Timeouts.LIMIT).clock(timeouts) : jobs;
      jobs =
          random.nextInt(8) == 0 ? jobs.limiter(Limiter.rate(4, Duration.ofNanos(99_000))) : jobs;
      Retry retry = Retry.attempts(attempts);
      Duration delay = Duration.ofNanos(50_000);
      retry = random.nextBoolean() ? retry.backoff(delay, delay) : retry;
      return attempts > 1 ? jobs.retry(retry) : jobs;
    }

    private void expect(boolean holds, String otherwise) {
      if (!holds) {
        violations.add(otherwise);
      }
    }

    private Object job(int input, boolean keyed) throws IOException {
      expect(
          running.incrementAndGet() <= (permits > 0 ? Math.min(slots, permits) : slots), "limit");
      int key = keyed ? input % keys : 0;
      expect(busyKeys.incrementAndGet(key) == 1 || !keyed, "key shared");
      expect(lastOfKey.getAndSet(key, input) <= input || !keyed, "key out of order");
      try {
        LockSupport.parkNanos(micros[input] * 1000L);
        if (started.incrementAndGet(input) <= failingAttempts[input]) {
          if (input % 2 == 0 && timeouts.strike()) {
            timedOut.add(input);
          }
          throw new IOException(String.valueOf(input));
        }
        made.add(input);
        return input;
      } finally {
        busyKeys.decrementAndGet(key);
        running.decrementAndGet();
      }
    }

    private List<Integer> inputs(boolean failing) {
      return EntryPoint.range(count).stream()
          .filter(i -> (failingAttempts[i] >= attempts) == failing)
          .toList();
    }

    void checkLoop(EntryPoint entry) {
      Exception stop = new Exception("stop");
      Sink<Object, Exception> sink =
          result -> {
            seen.add(result);
            if (seen.size() == stopAt) {
              throw stop;
            }
          };
      Job<Integer, Object, Exception> job =
          input -> {
            expect(keepGoing || input < seen.size() + window, "window");
            return job(input, keys > 0);
          };
      Queue<Object> discarded = new ConcurrentLinkedQueue<>();
      EntryPoint.Loop loop = new EntryPoint.Loop(count, job, sink);
      loop.key = keys > 0 ? input -> input % keys : null;
      loop.weightBudget = sometimes(4);
      loop.cleanup = discarded::add;
      Jobs jobs = jobs();

      Throwable thrown = catchThrowable(() -> entry.run(jobs, loop));

      checkNothingLeft();
      if (entry != EntryPoint.SEQUENCER) {
        discarded.addAll(seen);
        assertThat(discarded).containsExactlyInAnyOrderElementsOf(made);
      }
      checkDelivery(thrown, thrown != null && thrown.equals(stop));
    }

    private void checkDelivery(Throwable thrown, boolean stopped) {
      List<Integer> failing = inputs(true);
      List<Integer> serial =
          keepGoing || unordered || failing.isEmpty()
              ? inputs(false)
              : EntryPoint.range(failing.get(0));
      boolean racy = !keepGoing && (failFast || unordered);
      if (unordered) {
        assertThat(seen).doesNotHaveDuplicates().isSubsetOf(serial);
      } else {
        assertThat(seen).isEqualTo(serial.subList(0, seen.size()));
      }
      if (stopped) {
        assertThat(seen).hasSize(stopAt);
        return;
      }
      if (failing.isEmpty() || !racy) {
        assertThat(seen).hasSameSizeAs(serial);
      }
      checkFailure(thrown, racy);
    }

    private void checkFailure(Throwable thrown, boolean racy) {
      List<Integer> failing = inputs(true);
      if (failing.isEmpty()) {
        assertThat(thrown).isNull();
      } else {
        int input = inputOf(thrown);
        assertThat(input).isIn(racy ? failing : failing.subList(0, 1));
        assertThat(started.get(input)).isEqualTo(attempts);
      }
    }

    private int inputOf(Throwable failure) {
      boolean timeout = failure instanceof JobTimeoutException;
      Throwable own = timeout ? failure.getCause() : failure;
      assertThat(own).isInstanceOf(IOException.class);
      int input = Integer.parseInt(own.getMessage());
      assertThat(timeout).isEqualTo(timedOut.contains(input));
      return input;
    }

    void checkGroup() {
      List<Subtask<Object>> subtasks = new ArrayList<>();
      Jobs jobs = jobs();
      Throwable thrown =
          catchThrowable(
              () -> {
                try (TaskGroup<IOException> group = jobs.group()) {
                  for (int input : EntryPoint.range(count)) {
                    if (input == stopAt) {
                      group.cancel();
                    }
                    subtasks.add(group.fork(() -> job(input, false)));
                  }
                  group.join();
                }
              });

      assertThat(audit.noThreadAlive()).isTrue();
      checkNothingLeft();
      assertThat(subtasks).noneMatch(subtask -> subtask.state() == Subtask.State.UNFINISHED);
      if (thrown instanceof CancellationException) {
        assertThat(subtasks).hasSize(stopAt);
        return;
      }
      checkFailure(thrown, !keepGoing);
      if (keepGoing || thrown == null) {
        inputs(false).forEach(i -> assertThat(subtasks.get(i).get()).isEqualTo(i));
        inputs(true).forEach(i -> assertThat(inputOf(subtasks.get(i).exception())).isEqualTo(i));
      }
    }

    private void checkNothingLeft() {
      assertThat(running).hasValue(0);
      assertThat(violations).isEmpty();
      assertThat(timeouts.armed).isEmpty();
      audit.check();
    }
  }
}
