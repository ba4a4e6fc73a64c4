package dev.inturn.engine.journal;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.FakeClock;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.SyncFailedException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class AppenderTest {
  private final FakeClock clock = new FakeClock();

  @Test
  void aWriteIsSyncedWithinASecondAndAFailureOfThatIsNotLost(@TempDir Path folder)
      throws IOException {
    Appender appender;
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve("journal").toFile(), "rw")) {
      appender = new Appender(file, 0, clock);
      appender.append(new byte[Format.ID]);
      clock.moveTo(SECONDS.toNanos(1));
      assertThat(clock.nextAlarm()).as("with nothing more to sync").isEqualTo(Long.MAX_VALUE);
      appender.append(new byte[Format.ID]);
    }
    clock.moveTo(SECONDS.toNanos(2));
    assertThatThrownBy(() -> appender.append(new byte[Format.ID]))
        .hasCauseInstanceOf(SyncFailedException.class);
    assertThatThrownBy(appender::close).hasCauseInstanceOf(SyncFailedException.class);
  }
}
