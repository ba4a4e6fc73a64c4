package dev.inturn.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Jobs;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** It stands here because the library and its tests are compiled for Java 17. */
@Timeout(60)
final class ScopedValuesTest {
  private static final ScopedValue<String> USER = ScopedValue.newInstance();

  @Test
  void aScopedValueReachesTheSourceAndEachStage() throws Exception {
    Jobs jobs = Jobs.atMost(2).contextAround(() -> ScopedValue.where(USER, USER.get())::run);
    for (String user : List.of("a", "b")) {
      Stream<String> inputs = Stream.generate(USER::get).limit(3);
      List<String> seen =
          ScopedValue.where(USER, user)
              .call(
                  () ->
                      jobs.map(jobs.map(inputs, s -> s + USER.get()), s -> s + USER.get())
                          .toList());
      assertThat(seen).hasSize(3).containsOnly(user.repeat(3));
    }
  }
}
