package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The command under the limits and the odd descriptors that real machines give it. */
final class LimitsIT {
  /** Root is exempt from the limit on processes, so a copy runs under a user id that nobody has. */
  private static final String AS_USER =
      """
      chmod 755 "$TEST_HOME"; chmod 777 .; mkdir app; tar -xzf "$ROOT"/cli/target/inturn-$VERSION.tar.gz -C app --strip-components 1
      as_user() { XDG_CACHE_HOME=/dev/null/none PATH=$PWD/app/bin:/usr/bin:/bin setpriv --reuid $((60000 + $$ % 5000)) --regid 65534 --clear-groups bash -c "$1"; }
      """;

  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void aLimitOnProcessesRunsFewerJobs(String spawn) throws Exception {
    assumeTrue(Shell.isRoot());
    String script =
        "as_user 'ulimit -u 100; inturn -j0 \"sleep 0.05; echo {}\" ::: {1..120}' | cmp - <(seq 120)";
    assertThat(shell.run(spawn, AS_USER + script).clean()).isEmpty();
  }

  /** The first job lowers the limit of the running inturn, as other programs would use it up. */
  @Test
  void aProcessOrThreadThatIsRefusedIsTriedAgain() throws Exception {
    assumeTrue(Shell.isRoot());
    String script =
        """
        as_user '{ echo "prlimit --pid \\$PPID --nproc=\\$((\\$(ls /proc/\\$PPID/task | wc -l) + 12)); echo 0 >up"; await up
          seq -f "read -t 0.05 <> never; echo %g" 60; } | { mkfifo never; inturn -j40; }' | cmp - <(seq 60)
        """;
    Shell.Result result = shell.run(AS_USER + script);
    assertThat(result.status()).as(result.toString()).isZero();
    assertThat(result.err()).matches("(inturn: the system refuses more processes.*\n)?");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-v 2000000", "-v 800000", "-d 500000", "-s 256", "-s unlimited", "-f 0"})
  void itRunsUnderALimit(String limit) throws Exception {
    String script =
        "inturn true ::: warm; (ulimit "
            + limit
            + "; inturn -j0 echo ::: {1..100} 2>&1) | cmp - <(seq 100)";
    assertThat(shell.run(script).clean()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"native,echo", "portable,echo", "native,--pipe cat"})
  void nonBlockingStreamsAreWaitedFor(String spawn, String arguments) throws Exception {
    String script =
        """
        nonblocking() { perl -MFcntl -e 'fcntl $_, F_SETFL, O_NONBLOCK for STDIN, STDOUT; exec @ARGV' "$@"; }
        { echo a; await_text a log; head -c 100000 /dev/zero | tr '\\0' x; echo; } |
          nonblocking inturn --joblog log -N1 ARGUMENTS | { await_text a log; wc -c; }
        """;
    assertThat(
            shell
                .run(
                    spawn,
                    script
                        .replace("ARGUMENTS", arguments)
                        .replace("await_text a log", "await_lines 2 log"))
                .clean())
        .isEqualTo("100003\n");
  }

  @Test
  void thePortableSpawnerTakesManyNamesThatAreNotAscii() throws Exception {
    String script =
        "seq -f $'\\320\\264\\320\\276\\320\\274%g' 20000 >list; inturn -X printf '%s\\n' <list | cmp - list";
    assertThat(shell.run("portable", script).clean()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"-X", "--gnu -X", "-n 9000 -s 50000"})
  void aScriptTakesManyInputsThatNeedQuoting(String options) throws Exception {
    String script =
        "seq -f 'a %g' 12000 >list; inturn -j2 "
            + options
            + " 'printf \"%s\\n\" {} | cat' <list | cmp - list";
    assertThat(shell.run(script).clean()).isEmpty();
  }

  /** The jobs edit the file that stands in for the kernel's. */
  @Test
  void memfreeHoldsJobsBackAndRunsTheYoungestAgain() throws Exception {
    assumeTrue(Shell.isRoot());
    String script =
        """
        free() { printf 'MemAvailable: %8d kB\\n' $1 | dd of=meminfo conv=notrunc status=none; }; export -f free; cat /proc/meminfo >meminfo; free 100
        unshare -m bash -c 'mount --bind meminfo /proc/meminfo; exec "$@"' - inturn -j2 --delay 0.3 --memfree 1M ::: \\
          'await up; free 100; await ended; free 2000; echo a' \\
          '[ -e ended ] && echo b && exit; trap "touch ended; exit" TERM; echo lost; touch up; sleep 300 & wait' 2>err &
        await_text 'less memory' err; ls; free 2000; wait $!
        """;
    assertThat(shell.run(script).clean()).isEqualTo("err\nmeminfo\na\nb\n");
  }

  @Test
  void loadHoldsJobsBackWhileProcessesRun() throws Exception {
    assumeTrue(Shell.isRoot());
    String script =
        """
        running() { echo procs_running $1 | dd of=stat conv=notrunc status=none; }; running 4
        unshare -m bash -c 'mount --bind stat /proc/stat; exec "$@"' - inturn --load 3 --eta 'ls {}' ::: calm 2>err &
        await_text '0 running' err; touch calm; running 3; wait $!
        """;
    assertThat(shell.run(script).clean()).isEqualTo("calm\n");
  }
}
