package dev.inturn.model;

import dev.inturn.model.Scenario.Source;
import dev.inturn.model.Scenario.Terminal;
import java.util.ArrayList;
import java.util.List;

/** A pipeline in the model: its source, the way from stage to stage, its sink and its end. */
final class ModelPipeline implements Cloneable {
  private final Scenario.Pipeline spec;
  List<ModelStage> stages = new ArrayList<>();

  private int supplied;
  private boolean supplyEnded;
  private int reads;

  private List<String> delivered = new ArrayList<>();
  private boolean inSink;
  private String ending;

  /** 0 before a stop. */
  long graceEnds;

  ModelPipeline(Model model, Scenario.Pipeline spec, int number) {
    this.spec = spec;
    for (Scenario.Stage stage : spec.stages()) {
      stages.add(new ModelStage(model, stage, number + "." + stages.size()));
    }
    supplyEnded = spec.source() == Source.LIST;
    supplied = supplyEnded ? Scenario.MOST_INPUTS : 0;
  }

  ModelPipeline copy(Model into) {
    try {
      ModelPipeline copy = (ModelPipeline) clone();
      copy.stages = Model.copies(stages, stage -> stage.copy(into));
      copy.delivered = new ArrayList<>(delivered);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  void supply() {
    supplied++;
  }

  void endSupply() {
    supplyEnded = true;
  }

  void leaveSink() {
    inSink = false;
  }

  /** The signal of any stage stops the first. */
  void stop(long endOfGrace) {
    if (spec.stages().stream().anyMatch(stage -> stage.stops)) {
      stages.get(0).stop(spec.source() == Source.LIST ? Scenario.MOST_INPUTS : -1);
      graceEnds = endOfGrace;
    }
  }

  void addMoves(Moves moves, long now) {
    boolean onCaller = spec.source() == Source.CALLER_THREAD;
    ModelStage first = stages.get(0);
    ModelStage last = stages.get(stages.size() - 1);
    boolean callerIsFree = !inSink && !(onCaller && first.reading);
    stages.forEach(stage -> stage.addMoves(moves));

    moves.must(
        graceEnds > 0 && graceEnds <= now && !last.ended, () -> last.end(Observation.STOPPED));

    int before = moves.all.size();
    if (callerIsFree) {
      last.outlet.addMoves(moves, false, this::deliver);
    }
    // On the caller's thread, a ready result is delivered before the next read.
    if (!onCaller || (callerIsFree && moves.all.size() == before)) {
      addRead(moves, first, !onCaller && spec.source() != Source.LIST, () -> reads++);
    }
    // After a stop, a read is interrupted only once the later stages have finished too.
    moves.must(
        first.reading && first.ended && !onCaller && (first == last || !first.isStopped()),
        () -> first.reading = false);
    moves.must(first.reading && reads <= supplied, () -> first.add(String.valueOf(reads - 1)));
    moves.must(first.reading && reads > supplied && supplyEnded, () -> endInputs(first));

    for (int i = 1; i < stages.size(); i++) {
      ModelStage earlier = stages.get(i - 1);
      ModelStage later = stages.get(i);
      moves.must(!later.isOpen() && !earlier.ended, () -> earlier.end(null));
      if (!onCaller || callerIsFree) {
        addRead(moves, later, !onCaller, () -> {});
        addHandOver(moves, earlier, later, onCaller && !later.hasRoom());
      }
    }
    moves.must(
        ending == null
            && callerIsFree
            && stages.stream().allMatch(stage -> stage.ended && stage.attempts.isEmpty()),
        () -> ending = endingOf(first, last));
  }

  /**
   * A list is read further ahead than the model says, so its unstarted inputs are not compared. Nor
   * is the count of {@code toList}, which collects its results in bunches.
   */
  private String endingOf(ModelStage first, ModelStage last) {
    if (last.failure == null ? last.cutShort : last.failure.equals(Observation.STOPPED)) {
      return Observation.stopped(
          spec.terminal() == Terminal.TO_LIST ? 0 : delivered.size(),
          spec.source() == Source.LIST ? List.of() : first.unstarted());
    }
    return last.failure == null ? Observation.COMPLETE : last.failure;
  }

  private static void endInputs(ModelStage stage) {
    if (stage.isOpen()) {
      stage.endInputs(null);
    }
    stage.reading = false;
  }

  /** A reader thread may sleep while there is a backlog, and so be woken once for many inputs. */
  private static void addRead(Moves moves, ModelStage stage, boolean mayLag, Runnable count) {
    boolean possible = !stage.reading && !stage.inputsEnded && stage.isOpen() && stage.hasRoom();
    moves.add(
        possible,
        possible && mayLag && stage.hasBacklog(),
        () -> {
          stage.reading = true;
          count.run();
        });
  }

  private static void addHandOver(Moves moves, ModelStage from, ModelStage to, boolean optional) {
    if (to.reading) {
      from.outlet.addMoves(moves, optional, to::add);
      moves.add(
          from.ended && to.isOpen(),
          optional,
          () -> {
            to.cutShort = from.cutShort && from.failure == null;
            to.endInputs(from.failure);
          });
    }
  }

  private void deliver(String value) {
    delivered.add(value);
    inSink = spec.terminal() == Terminal.SLOW_SINK;
  }

  Observation.Progress observe() {
    boolean hidden = spec.terminal() == Terminal.TO_LIST && !Observation.COMPLETE.equals(ending);
    boolean isList = spec.source() == Source.LIST;
    return new Observation.Progress(
        isList ? 0 : reads, hidden ? List.of() : delivered, ending, !isList && ending != null);
  }

  @Override
  public String toString() {
    return stages + " " + reads + delivered + inSink + ending;
  }
}
