package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Finished jobs that wait behind a slow one survive a kill. */
final class StoreIT {
  /**
   * Job 1 lasts until the file go is there. Every other job notes in the file ran that it has run.
   */
  private static final String RUN =
      """
      job='[ {} != 1 ] || await go; echo {} >>ran; echo out {}; sleep 0.01; echo err {} >&2; [ {} != 3 ]'
      run() { exec inturn -j2 --joblog log "$@" "$job" ::: 1 2 3 4 2>&1; }
      killed() { run "$@" & until [ "$(cat log.store/* 2>/dev/null | grep -ac 'c [0-9]*$')" = 3 ]; do sleep 0.01; done
        kill -9 $!; wait $! 2>/dev/null; touch go; await_lines 4 ran; : >ran; }
      """;

  private static final String ALL =
      "out 1\nerr 1\nout 2\nerr 2\nout 3\nerr 3\nout 4\nerr 4\ninturn: 1 job failed: 3 (exit 1)\n";

  @RegisterExtension final Shell shell = new Shell();

  private String run(String script) throws Exception {
    // The first job outlives the kill, and must get past its output to note that it has run.
    return shell.run("trap '' PIPE\n" + RUN + script).out();
  }

  @ParameterizedTest
  @CsvSource({"native,-k", "portable,--group"}) // The portable spawner may swap the two streams.
  void theyArePrintedInTurnAndNotRunAgain(String spawn, String order) throws Exception {
    String script =
        "export INTURN_SPAWN="
            + spawn
            + "; killed; (run --resume "
            + order
            + "); echo =$?; cat ran; cut -f1,7 log; ls";
    assertThat(run(script))
        .isEqualTo(ALL + "=1\n1\nSeq\tExitval\n1\t0\n2\t0\n3\t1\n4\t0\ngo\nlog\nran\n");
  }

  @Test
  void aTornDamagedOrForeignStoreIsNotTrusted() throws Exception {
    String script =
        """
        killed; mkdir kept; cp -r log log.store kept
        again() { (run "${1:---resume}") >out; sort ran | paste -s; cmp out all; ls -d log.store 2>/dev/null; : >ran; cp -r kept/* .; }
        (run --resume) >all; : >ran; cp -r kept/* .
        truncate -s -1 log.store/*; again
        sed -i 's/out 3/out 9/' log.store/*; again
        sed -i '1s/store 1/store 2/' log.store/*; again
        sed -i '1s/$/\\r/' log; again
        rm log; again
        again -k
        again --resume-failed
        """;
    assertThat(run(script)).isEqualTo("1\t4\n1\t3\t4\n" + "1\t2\t3\t4\n".repeat(4) + "1\t3\n");
  }

  /** The sample is of the first release with a store. It stays as it is. */
  @Test
  void theStoreOfVersion11OpensWhole() throws Exception {
    String script =
        "cp -r \"$ROOT\"/cli/src/test/resources/store-1.1.0/* .; touch go; (run --resume); cat ran";
    assertThat(run(script)).isEqualTo(ALL + "1\n");
  }

  @Test
  void largeOutputBlocksAndASecondKillAreKeptToo() throws Exception {
    String script =
        """
        head -c 6000000 /dev/urandom | base64 >data
        job='[ {#} != 1 ] || { touch up; await go; }; echo {#} >>ran; cat'
        run() { exec inturn -j2 --pipe --block 3M --joblog log --resume "$job" <data; }
        for round in 1 2; do
          run >/dev/null & await up; rm up
          until [ "$(tail -qn 2 log.store/* 2>/dev/null | grep -ac 'c [0-9]*$')" = 2 ]; do sleep 0.01; done
          kill -9 $!; wait $! 2>/dev/null
        done
        touch go; await_lines 4 ran; (run) | cmp - data; sort ran | paste -s; rm up; ls
        """;
    assertThat(shell.run(script).out()).isEqualTo("1\t1\t1\t2\t3\ndata\ngo\nlog\nran\n");
  }

  @Test
  void anotherFileOfTheStoresNameIsLeftAlone() throws Exception {
    shell.write("log.store", "notes");
    shell
        .run("inturn -j2 --joblog log ::: 'await_text keep err' true 2>err; cat err >&2")
        .isOneLine(0, "log.store", "would run again");
    assertThat(shell.read("log.store")).isEqualTo("notes");
  }

  @ParameterizedTest
  @CsvSource({
    "INT,--group,''",
    "TERM,--group --separator=-,''",
    "TERM,--group --separator=- -v --results r,''",
    "TERM,-k,'2 begins'"
  })
  void aStoppedRunResumesInOrder(String signal, String options, String repeated) throws Exception {
    String script =
        """
        job='echo {} begins; echo {} >>ran; [ {} != 2 ] || await go; echo {} ends'
        run() { exec inturn -j2 OPTIONS "$@" "$job" ::: 1 2 3 4 5; }
        set -m; run --joblog log >out & set +m; await_lines 5 ran; await_lines 2 log
        until [ "$(cat log.store/* 2>/dev/null | grep -ac 'c [0-9]*$')" = 3 ]; do sleep 0.01; done
        kill -SIGNAL $!; wait $!; touch go; : >ran; (run --joblog log --resume >>out); cat ran
        (run) | diff - out | sed -n 's/^[<>] //p'
        """;
    assertThat(
            shell.run(script.replace("SIGNAL", signal).replace("OPTIONS", options)).out().strip())
        .isEqualTo(("2\n" + repeated).strip());
  }
}
