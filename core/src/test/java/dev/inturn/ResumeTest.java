package dev.inturn;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Ends a long job by a signal at random moments, and resumes it. {@code scripts/crash} runs more.
 */
@Tag("slow")
@Timeout(value = 30, unit = MINUTES)
final class ResumeTest {
  private static final int ROUNDS = Integer.getInteger("inturn.rounds", 4);
  private static final int MOST_KILLS_OF_ONE_JOB = 5;

  private final Random random = new Random(Long.getLong("inturn.seed", 1));

  @TempDir Path folder;

  /** Returns once it has made some more calls. */
  private Process start(ResumedProgram program) throws IOException {
    long calls =
        program.calls() + 1 + random.nextInt(ResumedProgram.INPUTS / MOST_KILLS_OF_ONE_JOB / 2);
    Process process = program.start("");
    Audit.until(() -> program.calls() >= calls || !process.isAlive());
    return process;
  }

  @Test
  void aKillRepeatsAtMostTheJobsThatWereRunning() throws Exception {
    for (int kills = 0, job = 0; kills < ROUNDS; job++) {
      ResumedProgram program =
          new ResumedProgram(Files.createDirectory(folder.resolve("job" + job)), job % 4);
      int ofThisJob = Math.min(MOST_KILLS_OF_ONE_JOB, 1 + ROUNDS / 8);
      long lost = 0;
      for (int i = 0; i < ofThisJob; i++, kills++) {
        assertThat(program.awaitEnd(start(program).destroyForcibly())).isEmpty();
        long lostSoFar = program.calls() - program.kept();
        assertThat(lostSoFar - lost).isBetween(0L, (long) program.mostAtOnce());
        lost = lostSoFar;
      }
      assertThat(program.runToTheEnd("")).isEmpty();
      program.check(ofThisJob);
    }
  }

  @Test
  void afterSigtermNoCallIsMadeTwice() throws Exception {
    for (int job = 0; job < Math.max(1, ROUNDS / 8); job++) {
      ResumedProgram program =
          new ResumedProgram(Files.createDirectory(folder.resolve("job" + job)), job % 4);
      Process process = start(program);
      process.destroy();
      String printed = program.awaitEnd(process);
      long written = Files.readAllLines(program.folder().resolve("output")).size();
      assertThat(written).isEqualTo(program.calls());
      assertThat(printed).isEqualTo(written == ResumedProgram.INPUTS ? "" : "delivered " + written);
      assertThat(program.runToTheEnd("")).isEmpty();
      program.check(0);
    }
  }
}
