package dev.inturn.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Drives the engine and the model through the same steps, and compares them after each. */
final class Stepper {
  /** What the steps are made on. Times are in milliseconds. */
  interface Subject {
    void supply(int pipeline);

    void endSupply(int pipeline);

    void take(int pipeline);

    void order(String attempt, Step.Kind order);

    void moveClock(long time);

    void raiseSignal();

    void resize(int limit, int permits);

    void pause(int limit, int time);
  }

  /** How a sequence has ended. The fault is null if the engine has followed the model. */
  record Verdict(String fault, List<String> log, boolean cutShort) {}

  /** A step with more orders of moves than this ends the sequence without a verdict on it. */
  private static final int MOST_STATES = 20_000;

  private final Scenario scenario;
  private final Rig rig;
  private final List<String> log = new ArrayList<>();

  /** Every state that explains all that was observed so far. */
  private List<Model> states;

  private long now;
  private boolean cutShort;

  private Stepper(Scenario scenario) {
    this.scenario = scenario;
    this.rig = new Rig(scenario);
    this.states = List.of(new Model(scenario));
  }

  /** For a thread from {@link RestDetector#newThread}, and one at a time in a JVM. */
  static Verdict run(Scenario scenario, List<Step> steps) {
    Stepper stepper = new Stepper(scenario);
    String fault = null;
    try {
      stepper.apply("start", subject -> {});
      steps.forEach(stepper::make);
    } catch (AssertionError e) {
      fault = e.getMessage();
    }
    String ofStop = stepper.rig.stop();
    return new Verdict(fault != null ? fault : ofStop, stepper.log, stepper.cutShort);
  }

  private void make(Step step) {
    switch (step.kind()) {
      case SUPPLY -> onPipeline(step, RigPipeline::takesSupply, Subject::supply);
      case END_INPUTS -> onPipeline(step, RigPipeline::takesSupply, Subject::endSupply);
      case TAKE -> onPipeline(step, RigPipeline::isInSink, Subject::take);
      case SUCCEED, FAIL, EMIT -> order(step);
      case STOP -> apply("STOP", Subject::raiseSignal);
      case WAIT -> waitUntil(now + 250L * step.amount(8));
      case RESIZE -> onLimit(step, step.amount(4), Subject::resize);
      case PAUSE -> onLimit(step, 500 * step.amount(3), Subject::pause);
    }
  }

  private interface OnPipeline {
    void make(Subject subject, int pipeline);
  }

  private void onPipeline(Step step, Predicate<RigPipeline> fits, OnPipeline action) {
    List<Integer> fitting =
        IntStream.range(0, rig.pipelines.size())
            .filter(i -> fits.test(rig.pipelines.get(i)))
            .boxed()
            .toList();
    if (!fitting.isEmpty()) {
      int pipeline = step.choose(fitting);
      apply(step.kind() + " in pipeline " + pipeline, subject -> action.make(subject, pipeline));
    }
  }

  private interface OnLimit {
    void make(Subject subject, int limit, int amount);
  }

  private void onLimit(Step step, int amount, OnLimit action) {
    if (!scenario.limits().isEmpty()) {
      int limit = step.number() % scenario.limits().size();
      apply(
          step.kind() + " limit " + limit + ": " + amount,
          subject -> action.make(subject, limit, amount));
    }
  }

  private void order(Step step) {
    List<RigStage.Call> fitting =
        rig.running().stream()
            .filter(call -> !call.paused && (step.kind() != Step.Kind.EMIT || call.canEmit()))
            .toList();
    if (!fitting.isEmpty()) {
      String attempt = step.choose(fitting).name;
      apply(step.kind() + " " + attempt, subject -> subject.order(attempt, step.kind()));
    }
  }

  /** Stops at each moment at which the model or the engine has something due. */
  private void waitUntil(long end) {
    while (now < end && !cutShort) {
      long due = states.stream().flatMap(state -> state.dueTimes().stream()).reduce(end, Math::min);
      long alarm = rig.nextAlarm();
      if (alarm < due && !mayKeepPermits()) {
        throw new AssertionError("an alarm is set for " + alarm + " ms, when nothing falls due");
      }
      long time = Math.max(now, Math.min(due, alarm));
      now = time;
      apply("clock at " + time, subject -> subject.moveClock(time));
    }
  }

  /** A permit that is kept for a while has an alarm of which the model knows nothing. */
  private boolean mayKeepPermits() {
    return scenario.pipelines().stream()
        .flatMap(pipeline -> pipeline.stages().stream())
        .anyMatch(stage -> stage.allLimits().size() > 1);
  }

  private void apply(String description, Consumer<Subject> step) {
    if (cutShort) {
      return;
    }
    step.accept(rig);
    states.forEach(Model::beginStep);
    states.forEach(step);
    Observation seen = rig.observe();
    log.add(description + " -> " + seen);
    List<Model> explaining = restingStates(seen, state -> state.observe().mayLeadTo(seen));
    explaining.removeIf(state -> !state.observe().equals(seen));
    if (explaining.isEmpty() && !cutShort) {
      List<Model> allowed = restingStates(seen, state -> true);
      cutShort = false;
      throw new AssertionError(
          "after the last step, the model allows for example "
              + allowed.stream().map(Model::observe).distinct().limit(3).toList());
    }
    states = explaining;
  }

  /** Tries every order of moves, as long as {@code worthIt} holds, and returns where they end. */
  private List<Model> restingStates(Observation seen, Predicate<Model> worthIt) {
    List<Model> resting = new ArrayList<>();
    Set<String> visited = new HashSet<>();
    Deque<Model> open = new ArrayDeque<>(states);
    while (!open.isEmpty() && !cutShort) {
      Model state = open.pop();
      Moves moves = state.moves(seen);
      if (moves.mayRest) {
        resting.add(state);
      }
      for (int i = 0; i < moves.all.size(); i++) {
        Model next = state.copy();
        next.moves(seen).all.get(i).run();
        if (visited.add(next.toString()) && worthIt.test(next)) {
          open.push(next);
        }
      }
      cutShort = visited.size() > MOST_STATES;
    }
    return resting;
  }
}
