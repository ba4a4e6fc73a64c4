package dev.inturn.cli.slurm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.FakeChild;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Spawner;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class AllocationTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          gres/gpu:4 => --gres=gpu:1
          gres/gpu:4,gres/tmpspace:100G => --gres=gpu:1,tmpspace:26843545600
          gres:gpu:a100:8,gres/x=4k => --gres=gpu:a100:2,x:1024
          gres/gpu:2 => --overlap
          """)
  void eachOfFourStepsGetsItsShare(String resources, String option) {
    Spawner scontrol = _ -> new FakeChild("JobId=1 TresPerNode=" + resources + "\n").exit(0);
    assertThat(new Allocation(new Environment(List.of("SLURM_JOB_ID=1")), scontrol).share(4))
        .containsExactly("--cpus-per-task=1", option);
  }
}
