package dev.inturn.engine;

import jdk.jfr.FlightRecorder;

/**
 * Whether flight events are wanted. It loads no event class until a recorder exists, and nothing of
 * {@code jdk.jfr} in a runtime image that lacks the module.
 */
final class Flight {
  private static final boolean AVAILABLE = ModuleLayer.boot().findModule("jdk.jfr").isPresent();

  private Flight() {}

  static boolean isRecording() {
    return AVAILABLE && FlightRecorder.isInitialized() && FlightEvents.anyEnabled();
  }
}
