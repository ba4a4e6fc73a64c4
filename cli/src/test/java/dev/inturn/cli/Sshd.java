package dev.inturn.cli;

/** Real sshd processes, which listen on loopback and know only one test's key. Two are started. */
final class Sshd {
  private static final String HOSTS =
      """
      ssh=$TEST_HOME/ssh; mkdir "$ssh"; mkdir -p /run/sshd 2>/dev/null; work=$PWD
      for key in host user; do ssh-keygen -q -t ed25519 -N '' -f "$ssh/$key"; done
      # start NAME [VARIABLES [SETTING...]]: it writes its id to $ssh/NAME.pid.
      start() {
        local port=$(perl -MIO::Socket::INET -e 'print IO::Socket::INET->new(LocalAddr => "127.0.0.1", Listen => 1)->sockport')
        printf '%s\\n' "ListenAddress 127.0.0.1:$port" "HostKey $ssh/host" "AuthorizedKeysFile $ssh/user.pub" \\
          "PidFile $ssh/$1.pid" 'StrictModes no' 'PasswordAuthentication no' 'KbdInteractiveAuthentication no' \\
          "SetEnv TEST_HOME=$TEST_HOME NAME=$1 HOME=$ssh $2" "${@:3}" >"$ssh/$1.conf"
        /usr/sbin/sshd -D -f "$ssh/$1.conf" -E "$ssh/$1.log" & daemons+=($!); disown
        printf '%s\\n' "Host $1" 'HostName 127.0.0.1' "Port $port" "IdentityFile $ssh/user" 'IdentitiesOnly yes' \\
          'StrictHostKeyChecking no' "UserKnownHostsFile $ssh/known" 'BatchMode yes' >>"$ssh/config"
        await_text listening "$ssh/$1.log"
      }
      trap 'kill "${daemons[@]}" 2>/dev/null' EXIT
      start one; start two; export PARALLEL_SSH="ssh -F $ssh/config"
      on() { inturn --wd "$work" -S "$@"; }
      # Ends a host's daemon and its sessions at once, as a power cut would.
      cut_off() { kill -9 $(<"$ssh/$1.pid") $(pgrep -P $(<"$ssh/$1.pid")); }
      await_gone() { while grep -qs '^State:.[^Z]' /proc/$1/status; do sleep 0.01; done; }
      """;

  private Sshd() {}

  static Shell.Result run(Shell shell, String script) throws Exception {
    Shell.require("ssh", "/usr/sbin/sshd");
    return shell.run(HOSTS + script);
  }
}
