package dev.inturn.model;

import java.util.ArrayList;
import java.util.List;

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

  ModelJob(int index, List<String> inputs) {
    this.index = index;
    this.inputs = List.copyOf(inputs);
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
