package dev.inturn.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A job in the model. */
final class ModelJob implements Cloneable {
  enum State {
    WAITING,
    RUNNING,
    BACKING_OFF,
    FINISHED
  }

  final int index;
  final List<String> inputs;

  /** The inputs that the journal lacks, and the permits of a call for them. */
  final List<String> missing;

  final Map<Integer, Integer> permits;

  State state = State.WAITING;
  boolean holdsKeys = true;
  int attempts;

  /** The attempts and their copies. */
  int calls;

  long backOffEnds;
  boolean copyDue;
  String failure;

  /** Its results, or the elements of its stream, that the consumer has not taken. */
  List<String> values = new ArrayList<>();

  ModelJob(int index, List<String> inputs, Scenario.Stage spec) {
    this.index = index;
    this.inputs = List.copyOf(inputs);
    missing = inputs.stream().filter(input -> !spec.isKept(input)).toList();
    permits = spec.permitsOf(missing);
  }

  boolean isKept() {
    return missing.isEmpty();
  }

  ModelJob copy() {
    try {
      ModelJob copy = (ModelJob) clone();
      copy.values = new ArrayList<>(values);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public String toString() {
    return inputs
        + " "
        + state
        + holdsKeys
        + attempts
        + " "
        + calls
        + " "
        + backOffEnds
        + copyDue
        + failure
        + values;
  }
}
