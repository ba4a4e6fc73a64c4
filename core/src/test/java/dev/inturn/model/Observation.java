package dev.inturn.model;

import java.util.List;
import java.util.Set;

/**
 * What can be seen from outside. An attempt is named {@code 0.1:4+5#2}, which is the second call of
 * the job for the inputs 4 and 5, in stage 1 of pipeline 0.
 *
 * @param started every attempt that has ever started
 * @param working the attempts that wait for a step
 * @param paused the {@code flatMap} attempts that wait for the engine
 */
record Observation(
    Set<String> started,
    Set<String> working,
    Set<String> paused,
    List<Progress> pipelines,
    List<Integer> freePermits) {

  /**
   * How far a pipeline has come.
   *
   * @param reads how many reads of the source have begun, or 0 for a list
   * @param ending null, {@link #COMPLETE}, or the name of the failure that was thrown
   */
  record Progress(int reads, List<String> delivered, String ending, boolean sourceClosed) {}

  static final String COMPLETE = "complete";
  static final String TIMED_OUT = "timed out";

  static final String STOPPED = "stopped";

  /** The ending of a run that was cut short. */
  static String stopped(long delivered, List<?> unstarted) {
    return STOPPED + " after " + delivered + ", leaving " + unstarted;
  }

  static String nameOf(String stage, List<String> inputs, int call) {
    return stage + ":" + String.join("+", inputs) + "#" + call;
  }

  /** Whether further moves could lead from this to the other. */
  boolean mayLeadTo(Observation later) {
    for (int i = 0; i < pipelines.size(); i++) {
      Progress now = pipelines.get(i);
      Progress then = later.pipelines.get(i);
      if (now.reads > then.reads || now.delivered.size() > then.delivered.size()) {
        return false;
      }
    }
    return later.started.containsAll(started);
  }

  @Override
  public String toString() {
    return "%d started, working %s, paused %s, free permits %s, %s"
        .formatted(started.size(), working, paused, freePermits, pipelines);
  }
}
