package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.Jobs;
import dev.inturn.Sequencer;
import java.util.Base64;

/** An account as an actor: messages are decoded concurrently, and applied in order. */
public final class Mailbox {
  /** Needs no lock: handlers run one at a time, each seeing the effects of the last. */
  private long balance;

  private void apply(long change) {
    boolean covered = balance + change >= 0;
    balance += covered ? change : 0;
    System.out.println(change + (covered ? " -> " + balance : " refused"));
  }

  private static long decode(String message) {
    return Long.parseLong(new String(Base64.getDecoder().decode(message), UTF_8));
  }

  public static void main(String[] args) throws InterruptedException {
    Mailbox account = new Mailbox();
    try (Sequencer<RuntimeException> mailbox = Jobs.perCore().sequencer()) {
      for (String change : new String[] {"100", "-70", "-70", "50", "-70"}) {
        String message = Base64.getEncoder().encodeToString(change.getBytes(UTF_8));
        mailbox.submit(() -> decode(message), account::apply);
      }
      mailbox.join();
    }
  }
}
