package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.Plan.Upset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;

/** A group or a sequencer that gets its work from its owner, its own tasks and a second thread. */
final class PushTrial extends Trial {
  // Who adds an input, unless that is the task or handler of an earlier one.
  private static final int OWNER = -1;
  private static final int RACER = -2;

  private final boolean isGroup = plan.oneIn(2);
  private final boolean fromOwnerOnly = plan.count > 100 || plan.oneIn(3);
  private final int[] adders = IntStream.range(0, plan.count).map(this::drawAdder).toArray();
  private final boolean usesBarrier = !isGroup && plan.oneIn(2);

  /** Whether the owner places barriers on the way, which later tasks wait for. */
  private final boolean hasPhases = usesBarrier && !plan.jobsWaitForEachOther() && plan.oneIn(2);

  private final boolean callsFromInside = plan.count < 100 && plan.oneIn(3);
  private final boolean closesFromInside = plan.oneIn(2);
  private final List<CompletableFuture<Void>> barriers = new ArrayList<>();
  private final AtomicIntegerArray hasAdded = new AtomicIntegerArray(plan.count);
  private final Set<Integer> accepted = ConcurrentHashMap.newKeySet();
  private final Map<Integer, Subtask<Object>> subtasks = new ConcurrentHashMap<>();

  /** The handlers'. That it needs no lock is one of the promises. */
  private final List<Object> handled = new ArrayList<>();

  private final Set<Object> handledSoFar = ConcurrentHashMap.newKeySet();

  // One of the two, set before work is added.
  private TaskGroup<Exception> group;
  private Sequencer<Exception> sequencer;
  private CompletableFuture<Void> racer = CompletableFuture.completedFuture(null);

  PushTrial(Plan plan, Place place) {
    super(plan, place);
  }

  private int drawAdder(int input) {
    return fromOwnerOnly || plan.oneIn(2)
        ? OWNER
        : input == 0 || plan.oneIn(3) ? RACER : plan.random.nextInt(input);
  }

  @Override
  String describe() {
    return super.describe()
        + ", group: "
        + isGroup
        + ", from the owner only: "
        + fromOwnerOnly
        + ", phases: "
        + hasPhases
        + ", calls from inside: "
        + callsFromInside;
  }

  @Override
  boolean addsInOrder() {
    return fromOwnerOnly;
  }

  @Override
  boolean isRace() {
    return isGroup || super.isRace();
  }

  @Override
  void run(Jobs jobs) throws Exception {
    group = isGroup ? jobs.group() : null;
    sequencer = isGroup ? null : jobs.sequencer();
    try (AutoCloseable opened = isGroup ? group : sequencer) {
      if (!fromOwnerOnly) {
        racer = CompletableFuture.runAsync(this::race, body -> new Thread(body).start());
      }
      try {
        addAsOwner();
      } catch (InterruptedException e) {
        cancel();
        throw e;
      }
      Action<Exception> join = isGroup ? group::join : sequencer::join;
      join.run();
    } finally {
      racer.join();
    }
  }

  private void cancel() {
    if (isGroup) {
      group.cancel();
    } else {
      sequencer.cancel();
    }
  }

  private List<Integer> addedBy(int adder) {
    return IntStream.range(0, plan.count).filter(i -> adders[i] == adder).boxed().toList();
  }

  private void addAsOwner() throws Exception {
    CompletableFuture<Void> phase = null;
    for (int input : addedBy(OWNER)) {
      if (plan.upsets(Upset.STOP, input) && !closesFromInside) {
        upset = true;
        cancel();
      }
      if (hasPhases && input % 4 == 2) {
        phase = placeBarrier();
      }
      add(input, phase);
    }
    if (usesBarrier && plan.upsetAt % 2 == 0) {
      awaitBarrier();
    } else if (usesBarrier) {
      var unused = placeBarrier();
    }
  }

  /** A failed barrier closes the sequencer, on whichever thread has failed it. */
  private CompletableFuture<Void> placeBarrier() {
    CompletableFuture<Void> barrier = sequencer.barrier();
    barriers.add(barrier);
    if (callsFromInside) {
      var unused =
          barrier.whenComplete(
              (nothing, failure) -> {
                if (failure != null) {
                  sequencer.close();
                }
              });
    }
    return barrier;
  }

  /** Waits for an earlier phase, and tries the waits that could never end. */
  private void waitInside(int input, CompletableFuture<Void> phase) throws Exception {
    Threading threading = List.of(Threading.values()).get(input % 3);
    if (phase != null) {
      try {
        threading.run(place.audit(), input % 2 == 0 ? phase::get : phase.thenRun(() -> {})::get);
      } catch (ExecutionException failed) {
        throw new CancellationException("the barrier has failed, and so has the run");
      }
    }
    if (callsFromInside && threading != Threading.HELPER) {
      threading.run(place.audit(), this::waitForOneself);
    }
    if (plan.upsets(Upset.STOP, input) && closesFromInside) {
      upset = true;
      AutoCloseable own = isGroup ? group : sequencer;
      threading.run(place.audit(), own::close);
    }
  }

  private void waitForOneself() {
    Throwable ofJoin = catchThrowable(isGroup ? group::join : sequencer::join);
    expect(ofJoin instanceof IllegalStateException, "a join from inside that was not refused");
    if (!isGroup) {
      CompletableFuture<Void> behind = sequencer.barrier();
      Throwable ofGet = catchThrowable(behind::get);
      expect(
          ofGet instanceof IllegalStateException || behind.isCompletedExceptionally(),
          "a wait for one's own barrier that was not refused");
    }
  }

  private void awaitBarrier() throws InterruptedException {
    List<Integer> before = accepted.stream().filter(i -> !plan.fails(i)).toList();
    try {
      sequencer.barrier().get();
      expect(handledSoFar.containsAll(before), "a barrier that was passed too soon");
    } catch (ExecutionException ignored) {
      // The run has failed, which join must then say too.
    }
  }

  private void race() {
    try {
      withContext(
          () -> {
            for (int input : addedBy(RACER)) {
              add(input, null);
            }
          });
    } catch (Throwable ignored) {
      // The run has ended or was joined. What was not accepted must not have started.
    }
  }

  private void add(int input, CompletableFuture<Void> phase) throws Exception {
    Task<Object, Exception> task =
        () -> {
          if (isGroup || input % 2 == 0) {
            addFromInside(input);
          }
          waitInside(input, phase);
          return job(input);
        };
    boolean triesFirst = input % 3 == 0;
    if (isGroup) {
      Optional<Subtask<Object>> tried = triesFirst ? group.tryFork(task) : Optional.empty();
      subtasks.put(input, tried.isPresent() ? tried.get() : group.fork(task));
    } else if (!triesFirst || !sequencer.trySubmit(task, this::handle)) {
      sequencer.submit(task, this::handle);
    }
    accepted.add(input);
  }

  private void addFromInside(int adder) throws Exception {
    if (!fromOwnerOnly && hasAdded.compareAndSet(adder, 0, 1)) {
      for (int input : addedBy(adder)) {
        add(input, null);
      }
    }
  }

  private void handle(Object result) throws Exception {
    expectContext("a handler");
    if (callsFromInside) {
      waitForOneself();
    }
    handled.add(result);
    handledSoFar.add(result);
    addFromInside((int) result);
  }

  @Override
  void check(Throwable thrown) {
    assertThat(IntStream.range(0, plan.count).filter(i -> started.get(i) > 0))
        .as("tasks that started and were accepted")
        .allMatch(accepted::contains);
    assertThat(subtasks.values()).noneMatch(task -> task.state() == Subtask.State.UNFINISHED);
    assertThat(handled).doesNotHaveDuplicates();
    if (!plan.unordered) {
      for (int adder : List.of(OWNER, RACER)) {
        assertThat(handled.stream().filter(input -> adders[(int) input] == adder)).isSorted();
      }
    }
    if (wasCutShort(thrown) || (upset && thrown instanceof CancellationException)) {
      return;
    }
    List<Integer> failing = accepted.stream().filter(plan::fails).sorted().toList();
    boolean fatal = failing.stream().anyMatch(this::isFatal);
    if (failing.isEmpty()) {
      assertThat(thrown).isNull();
      assertThat(accepted).containsAll(addedBy(OWNER));
    } else if (fatal || !fromOwnerOnly) {
      assertThat(inputOf(thrown)).isIn(failing);
    } else {
      assertThat(inputOf(thrown)).isEqualTo(failing.get(0));
    }
    assertThat(barriers).as("barriers").allMatch(CompletableFuture::isDone);
    if (!fatal) {
      assertThat(barriers).as("barriers").noneMatch(CompletableFuture::isCompletedExceptionally);
      accepted.forEach(this::checkSettled);
    }
  }

  private void checkSettled(int input) {
    if (!isGroup) {
      assertThat(handledSoFar.contains(input)).as("handled").isEqualTo(!plan.fails(input));
    } else if (plan.fails(input)) {
      assertThat(inputOf(subtasks.get(input).exception())).isEqualTo(input);
    } else {
      assertThat(subtasks.get(input).get()).isEqualTo(input);
    }
  }
}
