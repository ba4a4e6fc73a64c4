package dev.inturn;

import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
final class FullHeapTest {
  private static final Set<FullHeap.Way> WITH_FEATURES =
      EnumSet.of(FullHeap.Way.FOR_EACH, FullHeap.Way.NESTED, FullHeap.Way.BARRIER);

  @ParameterizedTest
  @EnumSource
  void everyEntryPointThrowsAndNoneHangs(FullHeap.Way way) throws Exception {
    FullHeap.check(way, "G1", 100_000, WITH_FEATURES.contains(way));
  }
}
