package dev.inturn;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The first few seconds of the {@link Soak}. */
@Tag("slow")
final class RandomRunsTest {
  private static final int SEEDS_PER_BATCH = 100;

  static LongStream batches() {
    return LongStream.range(0, 4).map(batch -> batch * SEEDS_PER_BATCH);
  }

  @ParameterizedTest(name = "from seed {0}")
  @MethodSource("batches")
  void randomRunsKeepThePromises(long first) throws InterruptedException {
    for (long seed = first; seed < first + SEEDS_PER_BATCH; seed++) {
      Soak.check(seed);
    }
  }
}
