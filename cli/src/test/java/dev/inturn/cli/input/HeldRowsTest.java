package dev.inturn.cli.input;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class HeldRowsTest {
  @Test
  void anEndlessListIsRefusedAtTheLimit() {
    HeldRows held = new HeldRows("--shuf", 1 << 20);
    Row row = new Row(List.of("y"), "standard input", "line", 1);
    assertThatThrownBy(() -> IntStream.range(0, 1 << 14).forEach(_ -> held.add(row)))
        .hasMessageContainingAll("--shuf", "limit of 1 MB");
  }
}
