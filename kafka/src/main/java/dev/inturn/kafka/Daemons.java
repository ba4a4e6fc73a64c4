package dev.inturn.kafka;

/** Makes this module's threads, which neither keep the JVM alive nor inherit thread-locals. */
final class Daemons {
  private Daemons() {}

  static Thread create(String name, Runnable body) {
    Thread thread = new Thread(null, body, "inturn-kafka-" + name, 0, false);
    thread.setDaemon(true);
    return thread;
  }
}
