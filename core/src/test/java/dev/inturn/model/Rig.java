package dev.inturn.model;

import static java.time.Duration.ofMillis;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.inturn.FakeClock;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import dev.inturn.StopSignal;
import dev.inturn.model.Scenario.Policy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** A scenario on the real engine. */
final class Rig implements Stepper.Subject {
  final List<RigPipeline> pipelines = new ArrayList<>();

  private final Scenario scenario;
  private final FakeClock clock = new FakeClock();
  private final RestDetector rest = new RestDetector();
  private final List<Limiter> limiters = new ArrayList<>();
  private final List<RigStage> stages = new ArrayList<>();
  private final StopSignal signal;
  private final List<Thread> callers = new ArrayList<>();

  /** Starts the pipelines. */
  Rig(Scenario scenario) {
    this.scenario = scenario;
    signal = StopSignal.withGrace(ofMillis(scenario.grace()));
    for (Scenario.Limit limit : scenario.limits()) {
      limiters.add(
          limit.period() == 0
              ? clock.limiter(limit.permits())
              : clock.rate(limit.permits(), ofMillis(limit.period())));
    }
    Map<Integer, Jobs> byId = new HashMap<>();
    for (Scenario.Pipeline pipeline : scenario.pipelines()) {
      List<RigStage> own = new ArrayList<>();
      for (Scenario.Stage stage : pipeline.stages()) {
        Jobs jobs = byId.computeIfAbsent(stage.id, id -> settings(stage));
        jobs =
            pipeline.source() == Scenario.Source.CALLER_THREAD ? jobs.readOnCallerThread() : jobs;
        own.add(new RigStage(stage, pipelines.size() + "." + own.size(), jobs, limiters));
      }
      stages.addAll(own);
      pipelines.add(new RigPipeline(pipeline, own));
    }
    pipelines.forEach(pipeline -> callers.add(RestDetector.newThread(pipeline)));
    callers.forEach(Thread::start);
  }

  private Jobs settings(Scenario.Stage spec) {
    Jobs jobs = clock.drive(Jobs.atMost(spec.slots)).threadFactory(RestDetector::newThread);
    jobs = spec.window == 0 ? jobs : jobs.window(spec.window);
    jobs = spec.policy == Policy.FAIL_FAST ? jobs.failFast() : jobs;
    jobs = spec.policy == Policy.KEEP_GOING ? jobs.keepGoing() : jobs;
    jobs = spec.completionOrder ? jobs.completionOrder() : jobs;
    jobs = spec.hedge == 0 ? jobs : jobs.hedge(ofMillis(spec.hedge));
    jobs = spec.timeout == 0 ? jobs : jobs.timeout(ofMillis(spec.timeout));
    jobs = spec.stops ? jobs.stopOn(signal) : jobs;
    for (int limit : spec.limits) {
      jobs = jobs.limiter(limiters.get(limit));
    }
    Retry retry = Retry.attempts(spec.attempts).jitter(0);
    if (spec.backOff > 0) {
      retry = retry.backoff(ofMillis(spec.backOff), ofMillis(4L * spec.backOff));
    }
    return spec.attempts == 1 ? jobs : jobs.retry(retry);
  }

  List<RigStage.Call> running() {
    return stages.stream()
        .flatMap(stage -> stage.running.values().stream())
        .sorted(Comparator.comparing(call -> call.name))
        .toList();
  }

  /** Waits until the engine is at rest, and says what it has done. */
  Observation observe() {
    rest.await();
    Set<String> started = new TreeSet<>();
    for (RigStage stage : stages) {
      started.addAll(stage.started);
      if (stage.callingThreads.size() > 1) {
        throw new AssertionError("several threads have called the jobs of mapAsync");
      }
    }
    Set<String> working = new TreeSet<>();
    Set<String> paused = new TreeSet<>();
    running().forEach(call -> (call.paused ? paused : working).add(call.name));
    return new Observation(
        started,
        working,
        paused,
        pipelines.stream().map(RigPipeline::observe).toList(),
        limiters.stream().map(Limiter::availablePermits).toList());
  }

  long nextAlarm() {
    return NANOSECONDS.toMillis(clock.nextAlarm());
  }

  /** Interrupts the callers, and returns what is then wrong, or null. */
  String stop() {
    callers.forEach(Thread::interrupt);
    rest.await();
    if (callers.stream().anyMatch(Thread::isAlive)) {
      return "an interrupted caller does not return";
    }
    stages.forEach(RigStage::closeJournal);
    clock.moveTo(clock.nanoTime() + MILLISECONDS.toNanos(1_000_000));
    for (int i = 0; i < limiters.size(); i++) {
      if (limiters.get(i).availablePermits() != limiters.get(i).permits()) {
        return "a permit of " + scenario.limits().get(i) + " is lost";
      }
    }
    return null;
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
    pipelines.get(pipeline).take();
  }

  @Override
  public void order(String attempt, Step.Kind order) {
    running().stream().filter(call -> call.name.equals(attempt)).forEach(call -> call.order(order));
  }

  @Override
  public void moveClock(long time) {
    clock.moveTo(MILLISECONDS.toNanos(time));
  }

  @Override
  public void raiseSignal() {
    signal.stop();
  }

  @Override
  public void resize(int limit, int permits) {
    limiters.get(limit).resize(permits);
  }

  @Override
  public void pause(int limit, int time) {
    limiters.get(limit).pause(ofMillis(time));
  }
}
