package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The settings and faults that real hosts have. */
final class SshSettingsIT {
  @RegisterExtension final Shell shell = new Shell();

  @Test
  void aHostThatIsShortOfDescriptorsRunsFewerJobs() throws Exception {
    String script =
        """
        start low '' 'ForceCommand ulimit -n 40; eval "$SSH_ORIGINAL_COMMAND"'
        on low -j60 echo ::: {1..60} | cmp - <(seq 60)
        """;
    Shell.Result result = Sshd.run(shell, script);
    result.isOneLine(0, "descriptors on low");
    assertThat(result.out()).isEqualTo("");
  }

  @Test
  void settingsForInteractiveUseAreOverridden() throws Exception {
    String script =
        """
        printf '%s\\n' 'Host *' 'RequestTTY force' 'RemoteCommand sleep 300' 'SessionType none' 'StdinNull yes' \\
          'ExitOnForwardFailure yes' "LocalForward $ssh/no/socket $ssh/none" >>"$ssh/config"
        on one printf '%s\\n' ::: a
        """;
    assertThat(Sshd.run(shell, script).clean()).isEqualTo("a\n");
  }

  @Test
  void aCommandThatForcesATerminalIsNamed() throws Exception {
    String script =
        """
        on one --ssh "$PARALLEL_SSH -tt -o RequestTTY=force" echo ::: a
        """;
    Shell.Result result = Sshd.run(shell, script);
    result.isOneLine(255, "terminal");
    assertThat(result.out()).isEqualTo("");
  }

  @Test
  void theUsersOwnConnectionOutlivesTheRun() throws Exception {
    String script =
        """
        printf '%s\\n' 'Host *' 'ControlMaster auto' "ControlPath $ssh/%n" >>"$ssh/config"
        on one 'touch up; await {}' ::: theirs & run=$!; await up
        $PARALLEL_SSH one "cd $work; touch theirs; until [ -e over ]; do sleep 0.01; done; echo alive" 2>/dev/null &
        wait $run; touch over; wait $!
        """;
    assertThat(Sshd.run(shell, script).clean()).isEqualTo("alive\n");
  }

  @Test
  void aRefusedHandshakeIsTriedAgain() throws Exception {
    String script =
        """
        start jump '' 'MaxStartups 2'
        printf '%s\\n' 'Host h?' 'LogLevel QUIET' >>"$ssh/config"
        for i in {1..6}; do sed -n "/^Host one/,/^BatchMode/{s/^Host one/Host h$i\\nProxyJump jump/;p}" "$ssh/config"; done >more; cat more >>"$ssh/config"
        on h1,h2,h3,h4,h5,h6 --nonall echo up | wc -l
        """;
    assertThat(Sshd.run(shell, script).clean()).isEqualTo("6\n");
  }

  @Test
  void aSilentHostIsNamedAndASignalLeavesNoHelper() throws Exception {
    String script =
        """
        pid=$(<"$ssh/one.pid"); kill -STOP $pid
        inturn -S one echo '{= 1; =}' ::: a 2>err & await_text 'still waiting for one' err
        kill $!; wait $!; echo $?; pgrep -fc "ssh -F $ssh"; kill -CONT $pid
        """;
    assertThat(Sshd.run(shell, script).clean()).isEqualTo("143\n0\n");
  }

  @Test
  void theJobsOfAFrozenHostDoNotTimeOut() throws Exception {
    String script =
        """
        job='[ $NAME = one ] || { echo $PPID >agent; kill -STOP $PPID; }; echo {}'
        on 1/one,1/two --timeout 2 --joblog log "$job" ::: a b; kill -CONT $(<agent); await_gone $(<agent); cut -f2,7 log
        """;
    Shell.Result result = Sshd.run(shell, script);
    result.isOneLine(0, "lost two");
    assertThat(result.out()).isEqualTo("a\nb\nHost\tExitval\none\t0\none\t0\n");
  }

  @Test
  void theHostsVariablesReachTheJobsAndNotTheAgent() throws Exception {
    String script =
        """
        start odd 'OMP_NUM_THREADS=1 PERL5OPT=-CS PERL_UNICODE=SD PERLIO=:utf8'
        on odd 'touch {}; for i in $(seq '$(nproc)'); do await $i; done; printf "$OMP_NUM_THREADS $PERL5OPT \\377\\n"' ::: $(seq $(nproc)) | uniq
        """;
    assertThat(Sshd.run(shell, script).clean()).isEqualTo("1 -CS \377\n");
  }

  @Test
  void aWarningAtTheStartIsNotTheReasonForALoss() throws Exception {
    String script =
        """
        start odd LC_ALL=xx_XX.UTF-8
        on odd 'echo $$ >new; mv new pid; sleep {}' ::: 300 2>err >/dev/null & await pid; cut_off odd; wait $!; await_gone $(<pid); tail -n 1 err
        """;
    assertThat(Sshd.run(shell, script).clean())
        .contains("lost odd")
        .doesNotContainIgnoringCase("locale");
  }

  /** The job takes the last descriptors from its agent, which then can start no other. */
  @Test
  void aHostThatRefusesEveryProcessIsLeftOut() throws Exception {
    String script =
        """
        job='[ $NAME = two ] && prlimit --pid $PPID --nofile=5 || await_text lost err; echo {}'
        on 1/one,1/two "$job" ::: a b c d 2>err; cat err >&2
        """;
    Shell.Result result = Sshd.run(shell, script);
    result.isOneLine(0, "lost two", "refuses more processes");
    assertThat(result.out()).isEqualTo("a\nb\nc\nd\n");
  }
}
