package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each option gives the same result together with the log, retries, a time-out and progress. */
final class CombinationsIT {
  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-r --trim lr -E 5 --skip-first-line -L2 JOB :::: list",
        "--arg-sep ,, --xargs -s 200 --nice 1 --load 1000 --memfree 1k --termseq INT,50 JOB ,, 1 2 3",
        "--plus --workdir 'd{#}' --halt soon,fail=100% JOB {##} {..} '{= s/1/x/ =}' :::: list",
        "--results 'r/{}' --files JOB :::: list",
        "--pipepart -a list --block -2 --header 1 JOB",
        "--pipe --recstart 3 --recend '\\n' --block 1 JOB <list",
        "--gnu -m -S 2/: --tag JOB :::: list"
      })
  void theSecondAttemptsPrintWhatFirstOnesWouldAndResumingRunsNothing(String arguments)
      throws Exception {
    String script =
        """
        seq 6 >list; export HERE=$PWD
        job() { echo "$@"; cat; [ -e "$HERE/calm" ] || ! mkdir "$HERE/tried$PARALLEL_SEQ" 2>/dev/null; }; export -f job
        run() { inturn -j2 "$@" ARGUMENTS; }
        run --joblog log --retries 2 --timeout 60 --eta >retried 2>progress
        touch calm; run | cmp - retried; run --joblog log --resume
        [ -s retried ] && [ $(ls -d tried* | wc -l) = $(tail -n +2 log | wc -l) ] && tail -n 1 progress
        """;
    assertThat(shell.run(script.replace("ARGUMENTS", arguments.replace("JOB", "job"))).clean())
        .matches("inturn: 100% (\\d)/\\1 done, 0 running, 0 failed.*\n");
  }
}
