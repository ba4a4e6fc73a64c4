package dev.inturn.model;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The first seeds of a {@link ModelRun}. */
@Tag("model")
@Timeout(60)
final class ModelTest {
  static LongStream seeds() {
    return LongStream.range(0, 150);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void theEngineFollowsTheRule(long seed) throws InterruptedException {
    assumeTrue(RestDetector.isAvailable(), "it needs Linux to tell when the engine is at rest");
    ModelRun.check(seed, false);
  }
}
