package dev.inturn.model;

import dev.inturn.model.ModelAttempt.Phase;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One state that a scenario can be in. Two states are the same if their strings are. */
final class Model implements Stepper.Subject, Cloneable {
  /** An attempt earns one credit, and a copy costs this many. No scenario can save up the most. */
  private static final int COST_OF_COPY = 10;

  long now;
  List<ModelLimit> limits = new ArrayList<>();
  Set<String> started = new TreeSet<>();
  private List<ModelPipeline> pipelines = new ArrayList<>();

  /** By the id of the stage. */
  private int[] credit;

  /** What the engine shows, which tells whether a job keeps a permit. */
  private List<Integer> observedFree = List.of();

  /** Alarms that fall due together ring one after another, in any order. */
  boolean alarmsRing;

  private final int grace;

  Model(Scenario scenario) {
    grace = scenario.grace();
    scenario.limits().forEach(limit -> limits.add(new ModelLimit(limit.permits(), limit.period())));
    for (Scenario.Pipeline pipeline : scenario.pipelines()) {
      pipelines.add(new ModelPipeline(this, pipeline, pipelines.size()));
    }
    credit = stages().mapToInt(stage -> COST_OF_COPY).toArray();
  }

  static <E> List<E> copies(List<E> list, UnaryOperator<E> copy) {
    List<E> copies = new ArrayList<>(list);
    copies.replaceAll(copy);
    return copies;
  }

  Model copy() {
    try {
      Model copy = (Model) clone();
      copy.limits = copies(limits, ModelLimit::copy);
      copy.started = new TreeSet<>(started);
      copy.pipelines = copies(pipelines, pipeline -> pipeline.copy(copy));
      copy.credit = credit.clone();
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  private Stream<ModelStage> stages() {
    return pipelines.stream().flatMap(pipeline -> pipeline.stages.stream());
  }

  Moves moves(Observation ofEngine) {
    observedFree = ofEngine.freePermits();
    Moves moves = new Moves();
    pipelines.forEach(pipeline -> pipeline.addMoves(moves, now));
    return moves;
  }

  // What stages share.

  boolean hasCredit(Scenario.Stage spec) {
    return credit[spec.id] >= COST_OF_COPY;
  }

  void earnCredit(Scenario.Stage spec) {
    credit[spec.id] += spec.hedge > 0 ? 1 : 0;
  }

  void spendCredit(Scenario.Stage spec) {
    credit[spec.id] -= COST_OF_COPY;
  }

  boolean othersWantCredit(ModelStage asker) {
    return stages()
        .filter(stage -> stage != asker && stage.spec.id == asker.spec.id)
        .anyMatch(stage -> stage.jobs.stream().anyMatch(job -> job.copyDue));
  }

  private int mostKept(int limit) {
    return stages()
        .filter(stage -> stage.spec.allLimits().contains(limit))
        .mapToInt(ModelStage::mayKeepPermits)
        .sum();
  }

  /**
   * Whether permits that are free may yet be meant for another: kept, or saved up for a dear job.
   */
  boolean mayBeReserved(int limit, int amount, ModelStage asker) {
    return mayBeKept(limit, amount)
        || (hasCosts(limit)
            && stages().anyMatch(stage -> stage.mayQueueFor(limit, stage != asker)));
  }

  /**
   * As {@link #mayBeReserved}, for a job that has lent its permits. It waits only behind its like.
   */
  boolean lenderMayWait(int limit, int amount, ModelAttempt asker) {
    Stream<ModelAttempt> all = stages().flatMap(stage -> stage.attempts.stream());
    return mayBeKept(limit, amount)
        || (hasCosts(limit)
            && all.anyMatch(one -> one != asker && one.phase == Phase.NEEDS_PERMITS));
  }

  private boolean mayBeKept(int limit, int amount) {
    return observedFree.get(limit) < Math.max(1, amount) && mostKept(limit) > 0;
  }

  private boolean hasCosts(int limit) {
    return stages().anyMatch(stage -> stage.spec.costLimit == limit);
  }

  boolean othersUse(int limit, ModelStage asker) {
    return stages().anyMatch(stage -> stage != asker && stage.spec.allLimits().contains(limit));
  }

  /** Returns the engine's figure if permits that are kept for a while explain it. */
  private int free(int limit) {
    int free = limits.get(limit).free(now);
    int kept = free - observedFree.get(limit);
    return kept > 0 && kept <= mostKept(limit) ? free - kept : free;
  }

  /** The times to come at which something falls due. */
  SortedSet<Long> dueTimes() {
    TreeSet<Long> times = new TreeSet<>();
    stages().forEach(stage -> stage.dueTimes(times::add));
    pipelines.forEach(pipeline -> times.add(pipeline.graceEnds));
    for (ModelLimit limit : limits) {
      times.add(limit.pausedUntil);
      times.addAll(limit.freeAt);
    }
    return times.tailSet(now, false);
  }

  Observation observe() {
    Set<String> working = new TreeSet<>();
    Set<String> paused = new TreeSet<>();
    stages()
        .flatMap(stage -> stage.attempts.stream())
        .forEach(attempt -> (attempt.phase == Phase.WORKING ? working : paused).add(attempt.name));
    return new Observation(
        started,
        working,
        paused,
        pipelines.stream().map(ModelPipeline::observe).toList(),
        IntStream.range(0, observedFree.size()).mapToObj(this::free).toList());
  }

  // The steps.

  void beginStep() {
    alarmsRing = false;
  }

  @Override
  public void raiseSignal() {
    pipelines.forEach(pipeline -> pipeline.stop(now + grace));
  }

  @Override
  public void supply(int pipeline) {
    pipelines.get(pipeline).supply();
  }

  @Override
  public void endSupply(int pipeline) {
    pipelines.get(pipeline).endSupply();
  }

  @Override
  public void take(int pipeline) {
    pipelines.get(pipeline).leaveSink();
  }

  @Override
  public void order(String name, Step.Kind order) {
    for (ModelStage stage : stages().toList()) {
      for (ModelAttempt attempt : stage.attempts) {
        if (attempt.name.equals(name) && order == Step.Kind.EMIT) {
          attempt.phase = Phase.OFFERING;
        } else if (attempt.name.equals(name)) {
          stage.endAttempt(attempt, order == Step.Kind.FAIL ? name : null);
        }
      }
    }
  }

  @Override
  public void moveClock(long time) {
    stages().forEach(stage -> stage.pass(time - now));
    now = time;
    alarmsRing = true;
    limits.forEach(limit -> limit.free(now));
  }

  @Override
  public void resize(int limit, int permits) {
    limits.get(limit).size = permits;
  }

  @Override
  public void pause(int limit, int time) {
    limits.get(limit).pausedUntil = Math.max(limits.get(limit).pausedUntil, now + time);
  }

  @Override
  public String toString() {
    return limits + Arrays.toString(credit) + pipelines;
  }
}
