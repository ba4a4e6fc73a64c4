package dev.inturn.broker;

import java.io.IOException;
import java.io.UncheckedIOException;

/** Runs a broker, and formats its storage first. It ends when its parent closes its input. */
final class BrokerMain {
  private BrokerMain() {}

  public static void main(String[] args) {
    Thread watcher = new Thread(BrokerMain::haltWithParent);
    watcher.setDaemon(true);
    watcher.start();
    String[] format = {
      "format", "--ignore-formatted", "--cluster-id=" + args[1], "--config", args[0]
    };
    if (kafka.tools.StorageTool.execute(format, System.out) != 0) {
      throw new IllegalStateException("the broker's storage could not be formatted");
    }
    kafka.Kafka.main(new String[] {args[0]});
  }

  private static void haltWithParent() {
    try {
      System.in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }
}
