package dev.inturn.model;

import dev.inturn.model.ModelAttempt.Phase;
import dev.inturn.model.ModelJob.State;
import dev.inturn.model.Scenario.Form;
import dev.inturn.model.Scenario.Policy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One stage in the model: when its jobs start, and what becomes of their attempts. */
final class ModelStage implements Cloneable {
  final Scenario.Stage spec;
  private final String name;
  private Model model;

  List<ModelJob> jobs = new ArrayList<>();
  List<ModelAttempt> attempts = new ArrayList<>();
  private ModelRetries retries = new ModelRetries();
  ModelOutlet outlet = new ModelOutlet(this);

  private List<String> openBatch = new ArrayList<>();
  private long batchDueAt;
  private boolean batchDue;

  /** Whether the open batch has begun behind one that is beyond the window. It need not fill. */
  private boolean batchIsFarOut;

  /** Whether a read of the next input is under way. */
  boolean reading;

  boolean inputsEnded;
  String failureOfInputs;
  private int lastWanted = Integer.MAX_VALUE;
  boolean ended;
  String failure;

  // For a stop. The count of the inputs is known only for a list.
  private boolean stopped;
  private int lastBeforeCut;
  private int knownInputs;
  boolean cutShort;
  private List<String> readTooLate = new ArrayList<>();

  ModelStage(Model model, Scenario.Stage spec, String name) {
    this.model = model;
    this.spec = spec;
    this.name = name;
  }

  ModelStage copy(Model into) {
    try {
      ModelStage copy = (ModelStage) clone();
      copy.model = into;
      copy.jobs = Model.copies(jobs, ModelJob::copy);
      copy.attempts = Model.copies(attempts, ModelAttempt::copy);
      copy.retries = retries.copy();
      copy.outlet = outlet.copy(copy);
      copy.readTooLate = new ArrayList<>(readTooLate);
      copy.openBatch = new ArrayList<>(openBatch);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  // Inputs.

  boolean isOpen() {
    return lastWanted == Integer.MAX_VALUE;
  }

  private boolean isInWindow(int index) {
    return spec.window == 0 || index < outlet.released + spec.window;
  }

  /** A batch that has begun beyond the window fills as far as W full batches would allow. */
  boolean hasRoom() {
    int held = openBatch.size() + outlet.undelivered().mapToInt(job -> job.inputs.size()).sum();
    return isInWindow(jobs.size())
        || (!openBatch.isEmpty()
            && isInWindow(jobs.size() - 1)
            && held < spec.window * spec.batchSize);
  }

  /** Whether another input would only wait behind a job that has not started. */
  boolean hasBacklog() {
    if (batchIsFarOut && !isInWindow(jobs.size())) {
      return true;
    }
    return jobs.stream().anyMatch(job -> job.attempts == 0 && job.state == State.WAITING)
        && (slotsInUse() >= spec.slots || !readyJobs().isEmpty());
  }

  /** An input whose read has outlasted a failure or a stop gets no job. */
  void add(String input) {
    reading = false;
    if (!isOpen()) {
      readTooLate.add(input);
      return;
    }
    if (batchDue && spec.costLimit >= 0 && !spec.isKept(input)) {
      int cost = spec.costOf(input) + new ModelJob(0, openBatch, spec).permits.get(spec.costLimit);
      if (cost > model.limits.get(spec.costLimit).size) {
        cutBatch();
      }
    }
    if (openBatch.isEmpty()) {
      batchDueAt = model.now + spec.maxWait;
      batchIsFarOut = !isInWindow(jobs.size() - 1);
    }
    openBatch.add(input);
    if (openBatch.size() == spec.batchSize || spec.isKept(openBatch.get(0))) {
      cutBatch();
    }
  }

  private void cutBatch() {
    jobs.add(new ModelJob(jobs.size(), openBatch, spec));
    openBatch.clear();
    batchDue = false;
  }

  void endInputs(String thrown) {
    reading = false;
    inputsEnded = true;
    failureOfInputs = thrown;
    if (!openBatch.isEmpty()) {
      cutBatch();
    }
    if (thrown != null && spec.policy == Policy.FAIL_FAST) {
      end(thrown);
    }
  }

  void end(String thrown) {
    failure = ended ? failure : thrown;
    ended = true;
    lastWanted = -1;
  }

  // A stop: no input after the last one that has started will start.

  void stop(int inputsIfKnown) {
    stopped = true;
    knownInputs = inputsIfKnown;
    lastBeforeCut =
        jobs.stream().filter(job -> job.attempts > 0).mapToInt(job -> job.index).max().orElse(-1);
    lastWanted = Math.min(lastWanted, lastBeforeCut);
  }

  boolean isStopped() {
    return stopped;
  }

  boolean isBeforeCut(ModelJob job) {
    return job.index <= lastBeforeCut;
  }

  boolean hasReadAll() {
    return inputsEnded || jobs.stream().mapToInt(job -> job.inputs.size()).sum() == knownInputs;
  }

  /** Kept inputs are left out, since the model does not know just when their turns end. */
  List<String> unstarted() {
    Stream<String> ofJobs =
        jobs.stream().filter(job -> job.attempts == 0).flatMap(job -> job.inputs.stream());
    return Stream.concat(ofJobs, Stream.concat(openBatch.stream(), readTooLate.stream()))
        .filter(input -> !spec.isKept(input))
        .toList();
  }

  // A kept result needs no slot and no permit.

  /**
   * In input order, nobody can tell when it was finished until its turn comes. One beyond the cut
   * of a stop may have been claimed before that.
   */
  private void addKept(Moves moves, ModelJob job) {
    boolean inOrder = !spec.completionOrder;
    boolean isNext =
        jobs.subList(0, job.index).stream()
            .noneMatch(earlier -> earlier.state == State.WAITING && earlier.attempts == 0);
    moves.add(
        inOrder
            ? outlet.isHead(job.index)
            : (job.index <= lastWanted || (stopped && !ended))
                && isInWindow(job.index)
                && hasKeys(job),
        job.index > lastWanted || !(inOrder || isNext),
        () -> {
          job.state = State.FINISHED;
          job.holdsKeys = false;
          job.values.addAll(spec.keptValues(job.inputs.get(0)));
          outlet.finished(job);
        });
  }

  // The rule: whenever a slot is free, the oldest ready job starts.

  /** The jobs that lack nothing but perhaps a slot, permits or weight, oldest first. */
  private List<ModelJob> readyJobs() {
    List<ModelJob> ready = new ArrayList<>(jobs);
    if (batchDue) {
      ready.add(new ModelJob(jobs.size(), openBatch, spec));
    }
    ready.removeIf(job -> !isReady(job));
    return ready;
  }

  private boolean isReady(ModelJob job) {
    return !job.isKept()
        && job.index <= lastWanted
        && isInWindow(job.index)
        && (job.copyDue ? model.hasCredit(spec) : job.state == State.WAITING && hasKeys(job));
  }

  private boolean hasKeys(ModelJob job) {
    List<Integer> keys = spec.keys == 0 ? List.of() : keyed(job).map(spec::keyOf).toList();
    return keys.isEmpty()
        || jobs.subList(0, job.index).stream()
            .filter(earlier -> earlier.holdsKeys)
            .flatMap(this::keyed)
            .noneMatch(input -> keys.contains(spec.keyOf(input)));
  }

  private Stream<String> keyed(ModelJob job) {
    return (spec.completionOrder ? job.inputs : job.missing).stream();
  }

  private int slotsInUse() {
    return attempts.size() + retries.rests.size();
  }

  private long slotsAtWork() {
    return slotsInUse() - attempts.stream().filter(ModelAttempt::lendsSlot).count();
  }

  /**
   * A paused job lends its slot to earlier jobs: retries, copies, and those that have waited for a
   * limiter of their own.
   */
  private boolean hasSlotFor(ModelJob job) {
    return slotsInUse() < spec.slots
        || ((repeatsAttempts() || !spec.choices.isEmpty())
            && slotsAtWork() < spec.slots
            && attempts.stream().anyMatch(other -> other.lendsSlot() && other.job > job.index));
  }

  /** Whether the elements of a stream are held until its job has succeeded. */
  boolean holdsElements() {
    return repeatsAttempts() || (spec.completionOrder && spec.keys > 0 && spec.keptOfFour >= 0);
  }

  private boolean repeatsAttempts() {
    return spec.attempts > 1 || spec.hedge > 0;
  }

  private boolean fitsWeightBudget(ModelJob job) {
    return spec.weightBudget == 0
        || outlet.weight() < spec.weightBudget
        || outlet.isHead(job.index);
  }

  /** A job that is not ready blocks only the later jobs that wait for the same limiter. */
  private void addStart(Moves moves) {
    boolean mayBeBlocked = false;
    for (ModelJob job : readyJobs()) {
      Predicate<Integer> isShared = spec.limits::contains;
      Predicate<Integer> lacks =
          limit -> !model.limits.get(limit).letsStart(job.permits.get(limit), model.now);
      Predicate<Integer> mayLack =
          lacks.or(limit -> model.mayBeReserved(limit, job.permits.get(limit), this));
      moves.add(
          hasSlotFor(job) && fitsWeightBudget(job) && !needs(job, lacks),
          mayBeBlocked || needs(job, mayLack),
          () -> start(job));
      // The credit, or a permit of its own, may be on its way to it or to another run. A job that
      // ends gives its permits back one by one.
      Predicate<Integer> mayBeAway =
          mayLack.or(
              limit ->
                  model.alarmsRing
                      || spec.limits.size() + spec.choices.size() * spec.batchSize > 1
                      || model.othersUse(limit, this));
      boolean mayBePassed =
          (job.copyDue && model.othersWantCredit(this))
              || needs(job, isShared.negate().and(mayBeAway));
      if (!mayBePassed) {
        return;
      }
      mayBeBlocked |= needs(job, isShared.and(mayLack));
    }
  }

  private static boolean needs(ModelJob job, Predicate<Integer> someLimit) {
    return job.permits.keySet().stream().anyMatch(someLimit);
  }

  /**
   * A job that waits for a limiter of its own leaves that queue only at its turn, wanted or not.
   */
  boolean mayQueueFor(int limit, boolean newcomersToo) {
    return spec.allLimits().contains(limit)
        && ((newcomersToo && !ended && !spec.limits.contains(limit))
            || attempts.stream().anyMatch(one -> one.phase == Phase.NEEDS_PERMITS)
            || (newcomersToo
                && (jobs.stream().anyMatch(job -> job.copyDue) || !readyJobs().isEmpty())));
  }

  /**
   * A job that waits for permits of several limiters may keep some for a while. Returns how many.
   */
  int mayKeepPermits() {
    long lenders = attempts.stream().filter(one -> one.phase == Phase.NEEDS_PERMITS).count();
    int waiters =
        (int) lenders
            + (jobs.stream().anyMatch(job -> job.copyDue) || !readyJobs().isEmpty() ? 1 : 0);
    waiters += spec.choices.isEmpty() ? 0 : readyJobs().size();
    return spec.allLimits().size() < 2
        ? 0
        : waiters * (spec.costLimit < 0 ? 1 : 3 * spec.batchSize);
  }

  private void hold(ModelAttempt attempt, int sign) {
    jobs.get(attempt.job)
        .permits
        .forEach((limit, amount) -> model.limits.get(limit).hold(sign * amount));
  }

  private void start(ModelJob chosen) {
    if (chosen.index == jobs.size()) {
      cutBatch();
    }
    ModelJob job = jobs.get(chosen.index);
    String call = Observation.nameOf(name, job.missing, ++job.calls);
    attempts.add(new ModelAttempt(job.index, call, job.copyDue));
    attempts.sort(Comparator.comparing(attempt -> attempt.name));
    model.started.add(call);
    job.permits.forEach((limit, amount) -> model.limits.get(limit).start(amount, model.now));
    if (job.copyDue) {
      model.spendCredit(spec);
    } else {
      job.attempts++;
      job.failure = null;
    }
    job.copyDue = false;
    job.state = State.RUNNING;
  }

  // Time.

  void pass(long time) {
    attempts.stream()
        .filter(one -> one.phase == Phase.WORKING)
        .forEach(one -> one.runningTime += time);
  }

  /** Gives the times at which something of this stage falls due. */
  void dueTimes(LongConsumer due) {
    if (!openBatch.isEmpty()) {
      due.accept(batchDueAt);
    }
    jobs.stream()
        .filter(job -> job.state == State.BACKING_OFF)
        .forEach(job -> due.accept(job.backOffEnds));
    retries.rests.forEach(rest -> due.accept(rest.until()));
    for (ModelAttempt attempt : attempts) {
      if (attempt.phase == Phase.WORKING) {
        due.accept(model.now + spec.timeout - attempt.runningTime);
        due.accept(attempt.isCopy ? 0 : model.now + spec.hedge - attempt.runningTime);
      }
    }
  }

  void addMoves(Moves moves) {
    addStart(moves);
    moves.must(!openBatch.isEmpty() && !batchDue && batchDueAt <= model.now, () -> batchDue = true);
    for (ModelJob job : jobs) {
      if (job.isKept() && job.state == State.WAITING) {
        addKept(moves, job);
      }
      moves.must(
          job.state == State.BACKING_OFF
              && (job.backOffEnds <= model.now || job.index > lastWanted),
          () -> job.state = State.WAITING);
    }
    for (ModelRetries.Rest rest : retries.rests) {
      // A job that has kept its slot is ready by the time that the slot is free.
      ModelJob keeper = jobs.get(rest.job());
      boolean keeperWaits = keeper.state == State.BACKING_OFF && keeper.backOffEnds <= model.now;
      moves.must(
          (rest.until() <= model.now && !keeperWaits) || rest.job() > lastWanted,
          () -> retries.end(rest));
    }
    attempts.forEach(attempt -> addMoves(moves, attempt, jobs.get(attempt.job)));
  }

  // Attempts.

  private void addMoves(Moves moves, ModelAttempt attempt, ModelJob job) {
    if (attempt.isRunning() && attempt.phase != Phase.STARTING) {
      moves.must(attempt.lost || job.index > lastWanted, () -> cancel(attempt));
    }
    switch (attempt.phase) {
      case STARTING -> moves.must(true, () -> begin(attempt));
      case WORKING -> {
        moves.must(
            spec.timeout > 0 && attempt.runningTime >= spec.timeout,
            () -> endAttempt(attempt, Observation.TIMED_OUT));
        moves.must(
            spec.hedge > 0
                && attempt.runningTime >= spec.hedge
                && !(attempt.isCopy || attempt.wasDueForCopy || attempt.lost),
            () -> {
              attempt.wasDueForCopy = true;
              job.copyDue =
                  !needs(
                      job,
                      limit -> model.limits.get(limit).isTooDearForTwo(job.permits.get(limit)));
            });
      }
      case OFFERING -> moves.must(true, () -> offer(attempt));
      case PAUSED -> moves.must(outlet.mayResume(attempt), () -> resume(attempt));
      case NEEDS_SLOT ->
          moves.must(slotsAtWork() < spec.slots, () -> attempt.phase = Phase.NEEDS_PERMITS);
      case NEEDS_PERMITS ->
          moves.add(
              !needs(
                  job, limit -> !model.limits.get(limit).hasRoomForLender(job.permits.get(limit))),
              needs(job, limit -> model.lenderMayWait(limit, job.permits.get(limit), attempt)),
              () -> {
                hold(attempt, 1);
                store(attempt);
              });
      case ENDED -> moves.must(!attempt.lost && job.index <= lastWanted, () -> judge(attempt, job));
      case JUDGED -> moves.must(true, () -> releasePermits(attempt));
      case PERMITS_RELEASED -> moves.must(true, () -> publish(attempt, job));
      case PUBLISHED ->
          moves.must(
              true,
              () -> {
                job.holdsKeys &= attempt.lost || job.state != State.FINISHED;
                attempts.remove(attempt);
              });
    }
  }

  private void begin(ModelAttempt attempt) {
    attempt.phase = Phase.WORKING;
    attempt.streak = retries.takeStreak();
    if (!attempt.isCopy) {
      model.earnCredit(spec);
    }
  }

  private void cancel(ModelAttempt attempt) {
    if (!attempt.lendsPermits()) {
      releasePermits(attempt);
    }
    if (attempt.phase == Phase.PAUSED) {
      outlet.pausedJobs.remove(Integer.valueOf(attempt.job));
    }
    attempts.remove(attempt);
  }

  private void releasePermits(ModelAttempt attempt) {
    hold(attempt, -1);
    attempt.phase = Phase.PERMITS_RELEASED;
  }

  private void offer(ModelAttempt attempt) {
    if (outlet.hasRoomFor(attempt)) {
      store(attempt);
    } else {
      releasePermits(attempt);
      outlet.pausedJobs.add(attempt.job);
      attempt.phase = Phase.PAUSED;
    }
  }

  private void resume(ModelAttempt attempt) {
    outlet.pausedJobs.remove(Integer.valueOf(attempt.job));
    attempt.phase = Phase.NEEDS_SLOT;
  }

  private void store(ModelAttempt attempt) {
    outlet.store(attempt, jobs.get(attempt.job).inputs.get(0) + "." + attempt.emitted++);
    attempt.phase = Phase.WORKING;
  }

  void endAttempt(ModelAttempt attempt, String thrown) {
    attempt.failure = thrown;
    attempt.phase = Phase.ENDED;
    if (thrown != null) {
      attempt.elements.clear();
    }
  }

  /** Of an attempt and its copy, the first success or the last failure stands for the job. */
  private void judge(ModelAttempt attempt, ModelJob job) {
    Predicate<ModelAttempt> isRival =
        other -> other != attempt && other.job == job.index && other.isRunning() && !other.lost;
    attempt.phase = Phase.JUDGED;
    if (attempt.failure != null && attempts.stream().anyMatch(isRival)) {
      attempt.lost = true;
      job.failure = attempt.isCopy ? null : attempt.failure;
      return;
    }
    attempts.stream().filter(isRival).forEach(rival -> rival.lost = true);
    job.copyDue = false;
    job.failure = attempt.failure == null || job.failure == null ? attempt.failure : job.failure;
    if (job.failure != null && job.attempts == spec.attempts) {
      if (spec.policy == Policy.FAIL_FAST) {
        end(job.failure);
      } else if (spec.policy == Policy.IN_TURN) {
        lastWanted = spec.completionOrder ? -1 : job.index;
      }
    }
  }

  private void publish(ModelAttempt attempt, ModelJob job) {
    attempt.phase = Phase.PUBLISHED;
    if (attempt.lost) {
      return;
    }
    boolean again = job.failure != null && job.attempts < spec.attempts;
    long backOff = again ? spec.backOffAfter(job.attempts) : 0;
    retries.balance += job.failure == null && job.attempts == 1 && spec.backOff > 0 ? 1 : 0;
    if (job.failure != null
        && spec.attempts > 1
        && retries.failed(job, attempt.streak, backOff, model.now, spec)) {
      attempts.remove(attempt);
    }
    if (again) {
      job.state = backOff > 0 ? State.BACKING_OFF : State.WAITING;
      job.backOffEnds = model.now + backOff;
      attempt.lost = true;
    } else {
      job.state = State.FINISHED;
      job.values.addAll(spec.form == Form.FLAT ? attempt.elements : job.inputs);
      job.values.removeAll(job.failure == null ? List.of() : job.missing);
      attempt.elements.clear();
      outlet.finished(job);
    }
  }

  @Override
  public String toString() {
    return ""
        + jobs
        + attempts
        + retries
        + outlet
        + openBatch
        + (openBatch.isEmpty() ? 0 : batchDueAt)
        + batchDue
        + batchIsFarOut
        + reading
        + inputsEnded
        + failureOfInputs
        + lastWanted
        + ended
        + failure
        + cutShort
        + readTooLate;
  }
}
