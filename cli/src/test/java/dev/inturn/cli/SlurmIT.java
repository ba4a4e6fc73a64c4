package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs against real Slurm, beside the cluster of {@code .ci/slurm}. */
@Execution(ExecutionMode.SAME_THREAD) // The node has room for two allocations at most.
final class SlurmIT {
  @RegisterExtension final Shell shell = new Shell();

  private Shell.Result allocated(String script) throws Exception {
    assumeTrue(Boolean.getBoolean("inturn.slurm"));
    shell.write("../allocated", script);
    return shell.run("salloc --quiet --ntasks=3 bash ../allocated");
  }

  @Test
  void withoutAnAllocationOrSrunItSaysSo() throws Exception {
    shell.run("SLURM_JOB_ID= inturn --slurm echo ::: a").isOneLine(255, "allocation");
    String script =
        "inturn true ::: a; mkdir p; ln -s $(type -P bash cksum) p;"
            + " SLURM_JOB_ID=1 PATH=$PWD/p \"$ROOT/bin/inturn\" --slurm echo ::: a";
    shell.run(script).isOneLine(255, "srun");
  }

  @Test
  void jobsAreStepsAsManyAtOnceAsThereAreTasks() throws Exception {
    String script =
        """
        inturn --slurm 'touch {%}; await 1; await 2; await 3; echo $SLURM_STEP_ID' ::: a b c d | sort
        ls; inturn --slurm printf '[%s]' ::: : $'\\xff\\n' ' $x'
        seq 5 | inturn --slurm --pipe -N3 wc -l
        """;
    assertThat(allocated(script).clean()).isEqualTo("0\n1\n2\n3\n1\n2\n3\n[:][\377\n][ $x]3\n2\n");
  }

  @Test
  void failuresAndResumingAreAsTheyAreLocally() throws Exception {
    String script =
        """
        run() { inturn --slurm --joblog log "$1" 'printf e{} >&2; echo o{}; test -e {} || exit 7' ::: a b; }
        touch a; run --resume; echo =$?; touch b; run --resume-failed
        """;
    assertThat(allocated(script))
        .isEqualTo(
            new Shell.Result("oa\nob\n=1\nob\n", "eaeb\ninturn: 1 job failed: b (exit 7)\neb", 0));
  }

  @Test
  void timeOutsAndCtrlCSendTermAndThenKill() throws Exception {
    String script =
        """
        kind='trap "echo bye | tee bye; exit" TERM; sleep 300 & touch a; wait'
        deaf='trap "" TERM; echo deaf; touch b; sleep 300'
        inturn --slurm --timeout 4 ::: "$kind" "$deaf"; echo =$?; rm a b bye
        set -m; inturn --slurm --joblog log ::: "$kind" "$deaf" &
        set +m; await a; await b; kill -INT $!; wait $!; echo =$?; wc -l <log; ls bye
        squeue --steps --noheader --jobs=$SLURM_JOB_ID | wc -l
        """;
    Shell.Result result = allocated(script);
    assertThat(result.out()).as(result.err()).isEqualTo("bye\ndeaf\n=2\n=130\n1\nbye\n0\n");
  }

  @ParameterizedTest
  @CsvSource({
    "--gres=gpu:4,0 1 2 3",
    "--gpus=4,0 1 2 3",
    "--gpus-per-node=4,0 1 2 3",
    "--gpus-per-task=1,0 1 2 3",
    "--gres=gpu:1,0 0 0 0"
  })
  void stepsDivideTheGpusOrElseShareThem(String request, String devices) throws Exception {
    assumeTrue(Boolean.getBoolean("inturn.slurm"));
    String job = "'touch {}; await 1; await 2; await 3; await 4; echo $CUDA_VISIBLE_DEVICES'";
    String script =
        "salloc --quiet --ntasks=4 "
            + request
            + " inturn --slurm "
            + job
            + " ::: 1 2 3 4 | sort | paste -sd' '";
    assertThat(shell.run(script).clean()).isEqualTo(devices + "\n");
  }

  @Test
  void stepsRunInsideAStepThatHoldsTheAllocation() throws Exception {
    assumeTrue(Boolean.getBoolean("inturn.slurm"));
    String script =
        "srun --quiet --ntasks=1 inturn --slurm -j2 'touch {}; await a; await b; echo {}' ::: a b";
    assertThat(shell.run(script).clean()).isEqualTo("a\nb\n");
  }

  @Test
  void aStepThatWaitsSaysWhyOnce() throws Exception {
    Shell.Result result = allocated("inturn --slurm -j5 --delay 0.2 sleep ::: 4 4 4 0 0");
    result.isOneLine(0, "srun", "step creation");
  }

  /** Slurm signals the steps, and under salloc not inturn. */
  @Test
  void stepsThatEndWithTheAllocationAreNotLogged() throws Exception {
    String script =
        """
        inturn --slurm --joblog log 'trap "exit 0" TERM; touch {}; sleep 300 & wait' ::: a b 2>err &
        await a; await b; scancel $SLURM_JOB_ID; wait $!; echo $?; wc -l <log; tail -n 1 err
        """;
    assertThat(allocated("trap '' HUP TERM; " + script).out())
        .startsWith("255\n1\n")
        .contains("allocation has ended");
  }

  @Test
  void aStepThatIsRefusedEndsTheRunAndIsNotLogged() throws Exception {
    allocated("SLURM_CPUS_PER_TASK=99 inturn --slurm --joblog log echo ::: a b")
        .isOneLine(255, "srun");
    assertThat(shell.read("log")).hasLineCount(1);
  }
}
