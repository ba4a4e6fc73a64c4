package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A signal that reaches inturn and its jobs together leaves no unfinished job in the log. */
final class ShutdownIT {
  @RegisterExtension final Shell shell = new Shell();

  /** Under "jobs", inturn gets the signal only once it has printed what the first job left. */
  @ParameterizedTest
  @CsvSource({
    "native,TERM,jobs,-,143", "native,HUP,jobs,exit 1,129", "native,INT,both,exit 1,130",
        "native,USR1,jobs,-,138",
    "native,USR2,both,-,140", "native,QUIT,jobs,exit 3,131", "native,XCPU,both,-,152",
        "native,KILL,jobs,-,137",
    "portable,TERM,jobs,-,143", "portable,HUP,both,exit 1,129", "portable,KILL,jobs,-,137"
  })
  void theJobsRunAgain(String spawn, String signal, String first, String onSignal, int status)
      throws Exception {
    String script =
        """
        ulimit -c 0; mkfifo never
        job='[ -e resumed ] || { trap "TRAP" SIGNAL; echo $$ >new{}; mv new{} pid{}; read <>never; }; echo {} ends'
        run() { exec inturn -j2 --joblog log --resume --halt never "$job" ::: a b; }
        set -m; run & set +m; await pida; await pidb
        if [ FIRST = jobs ]; then
          kill -SIGNAL $(cat pid?); while [ -e /proc/$(<pida) ] || [ -e /proc/$(<pidb) ]; do :; done; kill -SIGNAL $!
        else
          kill -SIGNAL $! $(cat pid?)
        fi
        wait $!; echo $?; touch resumed; (run)
        """;
    Shell.Result result =
        shell.run(
            spawn,
            script.replace("SIGNAL", signal).replace("FIRST", first).replace("TRAP", onSignal));
    assertThat(result.out()).as(result.err()).isEqualTo(status + "\na ends\nb ends\n");
  }

  @Test
  void aJobThatFailedBeforeTheSignalStaysInTheLog() throws Exception {
    String script =
        """
        inturn -j1 --joblog log ::: 'exit 3' 'kill $$' 'sleep 300' 2>/dev/null &
        await_lines 3 log; kill $!; wait $!; cut -f1,7,8 log
        """;
    assertThat(shell.run(script).clean()).isEqualTo("Seq\tExitval\tSignal\n1\t3\t0\n2\t0\t15\n");
  }

  @Test
  void ignoredSignalsStayIgnored() throws Exception {
    String script =
        """
        trap '' QUIT USR1 TSTP; inturn 'touch up; await {}; grep SigIgn /proc/self/status | cut -c20-' ::: go &
        await up; kill -QUIT $!; kill -USR1 $!; kill -TSTP $!; touch go; wait $!
        """;
    assertThat(shell.run(script).clean()).isEqualTo("80206\n");
  }
}
