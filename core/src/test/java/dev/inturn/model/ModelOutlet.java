package dev.inturn.model;

import dev.inturn.model.ModelJob.State;
import dev.inturn.model.Scenario.Form;
import dev.inturn.model.Scenario.Policy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The consumer's side of a stage in the model: turns, and the elements of {@code flatMap}. */
final class ModelOutlet implements Cloneable {
  private ModelStage stage;

  /** How many turns have ended. */
  int released;

  /** In completion order, the jobs in the order of their turns. */
  private List<Integer> finished = new ArrayList<>();

  private boolean inTurn;

  /** The consumer takes all values that are there at once. They count until it has had the last. */
  private List<String> inHand = new ArrayList<>();

  private int takenAtOnce;

  /** In completion order, the elements of all jobs. */
  private List<String> elementsOfAll = new ArrayList<>();

  /** In the order in which they have paused. A job stands twice if its copy has paused too. */
  List<Integer> pausedJobs = new ArrayList<>();

  ModelOutlet(ModelStage stage) {
    this.stage = stage;
  }

  ModelOutlet copy(ModelStage into) {
    try {
      ModelOutlet copy = (ModelOutlet) clone();
      copy.stage = into;
      copy.finished = new ArrayList<>(finished);
      copy.inHand = new ArrayList<>(inHand);
      copy.elementsOfAll = new ArrayList<>(elementsOfAll);
      copy.pausedJobs = new ArrayList<>(pausedJobs);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  private boolean inOrder() {
    return !stage.spec.completionOrder;
  }

  boolean isHead(int index) {
    return inOrder() && index == released;
  }

  void finished(ModelJob job) {
    if (!inOrder()) {
      finished.add(job.index);
    }
  }

  Stream<ModelJob> undelivered() {
    List<Integer> gone = inOrder() ? List.of() : finished.subList(0, released);
    return stage.jobs.stream()
        .filter(job -> inOrder() ? job.index >= released : !gone.contains(job.index));
  }

  /** Each result weighs 1. */
  int weight() {
    return undelivered()
        .filter(job -> job.state == State.FINISHED && job.failure == null)
        .mapToInt(job -> job.missing.size())
        .sum();
  }

  // Elements.

  /**
   * The oldest job pauses only for its own elements, and never if they cannot leave before its end.
   */
  boolean hasRoomFor(ModelAttempt attempt) {
    int window = stage.spec.window;
    int held =
        takenAtOnce
            + elementsOfAll.size()
            + stage.jobs.stream().mapToInt(job -> job.isKept() ? 0 : job.values.size()).sum()
            + stage.attempts.stream().mapToInt(other -> other.elements.size()).sum();
    if (window == 0 || held < window) {
      return true;
    } else if (stage.holdsElements()) {
      return !inOrder() || isHead(attempt.job);
    }
    return isHead(attempt.job) && takenAtOnce + stage.jobs.get(attempt.job).values.size() < window;
  }

  /** Paused jobs go on oldest first, and in completion order they take turns. */
  boolean mayResume(ModelAttempt attempt) {
    int next = inOrder() ? Collections.min(pausedJobs) : pausedJobs.get(0);
    return next == attempt.job && hasRoomFor(attempt);
  }

  void store(ModelAttempt attempt, String element) {
    if (stage.holdsElements()) {
      attempt.elements.add(element);
    } else {
      (inOrder() ? stage.jobs.get(attempt.job).values : elementsOfAll).add(element);
    }
  }

  // Delivery.

  /** Adds the moves of a consumer that asks for a value. */
  void addMoves(Moves moves, boolean optional, Consumer<String> consumer) {
    if (stage.ended) {
      return;
    } else if (!inHand.isEmpty()) {
      moves.add(true, optional, () -> consumer.accept(inHand.remove(0)));
    } else if (takenAtOnce > 0) {
      moves.add(true, optional, () -> takenAtOnce = 0);
    } else if (inTurn) {
      moves.add(true, optional, this::endTurn);
    } else {
      ModelJob next = next();
      List<String> live = !inOrder() || next == null || next.isKept() ? elementsOfAll : next.values;
      boolean hasLive = stage.spec.form == Form.FLAT && !stage.holdsElements() && !live.isEmpty();
      moves.add(hasLive, optional, () -> take(live));
      moves.add(
          next != null
              && next.state == State.FINISHED
              && !(hasLive
                  && live.stream().anyMatch(one -> one.startsWith(next.inputs.get(0) + "."))),
          optional,
          () -> beginTurn(next));
      boolean reachedCut =
          stage.isStopped()
              && undelivered().noneMatch(stage::isBeforeCut)
              && (next == null || next.state != State.FINISHED);
      moves.add(
          reachedCut || (stage.inputsEnded && released == stage.jobs.size()),
          optional,
          this::complete);
    }
  }

  private ModelJob next() {
    if (inOrder()) {
      return released < stage.jobs.size() ? stage.jobs.get(released) : null;
    }
    return released < finished.size() ? stage.jobs.get(finished.get(released)) : null;
  }

  private void take(List<String> values) {
    inHand.addAll(values);
    takenAtOnce = stage.spec.form == Form.FLAT ? values.size() : 0;
    values.clear();
  }

  private void beginTurn(ModelJob job) {
    if (job.failure != null && stage.spec.policy != Policy.KEEP_GOING) {
      stage.end(job.failure);
    } else {
      inTurn = true;
      take(job.values);
      takenAtOnce = job.isKept() ? 0 : takenAtOnce;
    }
  }

  private void endTurn() {
    inTurn = false;
    released++;
  }

  private void complete() {
    stage.cutShort |= stage.isStopped() && !(stage.hasReadAll() && released == stage.jobs.size());
    if (stage.cutShort) {
      stage.end(null);
      return;
    }
    Stream<String> failures = stage.jobs.stream().map(job -> job.failure);
    stage.end(failures.filter(Objects::nonNull).findFirst().orElse(stage.failureOfInputs));
  }

  @Override
  public String toString() {
    return "" + released + finished + inTurn + inHand + takenAtOnce + elementsOfAll + pausedJobs;
  }
}
