package dev.inturn.examples;

import dev.inturn.Jobs;
import dev.inturn.hazelcast.Cluster;
import java.math.BigInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The first prime after each power of ten, found by three Hazelcast members on loopback. */
public final class Primes {
  private Primes() {}

  public static void main(String[] args) throws InterruptedException {
    System.setProperty("hazelcast.logging.type", "none");
    Stream<Integer> exponents = IntStream.rangeClosed(1, 100).boxed();
    // For a cluster of your own: Cluster.of(memberOrClient).
    try (Cluster cluster = Cluster.embedded(3)) {
      cluster.map(Jobs.atMost(48), exponents, Primes::firstAfter).forEach(System.out::println);
    }
  }

  private static String firstAfter(int exponent) {
    BigInteger power = BigInteger.TEN.pow(exponent);
    return "10^" + exponent + " + " + power.nextProbablePrime().subtract(power);
  }
}
