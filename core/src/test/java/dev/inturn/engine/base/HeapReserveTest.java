package dev.inturn.engine.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.invoke.LambdaConversionException;
import org.junit.jupiter.api.Test;

final class HeapReserveTest {
  @Test
  void onlyTheJvmsOwnWrappersAreTakenOffAFullHeap() {
    OutOfMemoryError full = new OutOfMemoryError();
    Throwable linking = new BootstrapMethodError(new LambdaConversionException(full));
    assertThat(HeapReserve.unwrapped(linking)).isSameAs(full);
    for (Throwable other :
        new Throwable[] {
          new RuntimeException(full), new BootstrapMethodError(new IllegalStateException())
        }) {
      assertThat(HeapReserve.unwrapped(other)).isSameAs(other);
    }
  }
}
