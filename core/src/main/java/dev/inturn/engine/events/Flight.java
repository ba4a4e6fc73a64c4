package dev.inturn.engine.events;

import jdk.jfr.FlightRecorder;

/**
 * Whether flight events are wanted. It loads no event class until a recorder exists, and nothing of
 * {@code jdk.jfr} in a runtime image that lacks the module.
 */
public final class Flight {
  private static final boolean AVAILABLE = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private Flight() {}

  public static boolean isRecording() {
    return AVAILABLE && FlightRecorder.isInitialized() && FlightEvents.anyEnabled();
  }
}
