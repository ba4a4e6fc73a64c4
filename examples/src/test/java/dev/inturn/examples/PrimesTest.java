package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

final class PrimesTest {
  @Test
  @Timeout(120)
  void printsTheFirstPrimeAfterEachPowerInOrder() throws Exception {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream original = System.out;
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      Primes.main(new String[0]);
    } finally {
      System.setOut(original);
    }
    assertThat(printed.toString(UTF_8).lines())
        .hasSize(100)
        .startsWith("10^1 + 1", "10^2 + 1", "10^3 + 9", "10^4 + 7", "10^5 + 3")
        .endsWith("10^100 + 267");
  }
}
