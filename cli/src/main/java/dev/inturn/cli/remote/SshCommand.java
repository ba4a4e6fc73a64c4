package dev.inturn.cli.remote;

import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Helper;
import dev.inturn.cli.text.ShellWords;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The command that connects to one host. For one thread. */
final class SshCommand {
  /**
   * Reads the agent's code up to a NUL. Any login shell takes it as it is, csh and fish too. With
   * {@code -t}, perl ignores PERL5OPT and its kin, and leaves them to the jobs.
   */
  private static final String BOOTSTRAP =
      "exec perl -t -C0 -e '$SIG{__WARN__}=sub{};-t STDIN and die qq(inturn-agent on a terminal\\n);"
          + "while(sysread(STDIN,$_,1)&&ord){$c.=$_}eval$c;die$@'";

  private final SshLogin login;

  /**
   * What ssh_config must not change. The agent needs its own command and a plain channel, and the
   * end of a master would end the user's other connections. The reason for a failure is read from
   * ssh's usual messages.
   */
  private final List<String> settings = new ArrayList<>();

  SshCommand(SshLogin login) {
    this.login = login;
    if (isOpenSsh(ShellWords.split(login.ssh()))) {
      Collections.addAll(
          settings,
          "RequestTTY=no",
          "LogLevel=INFO",
          "ExitOnForwardFailure=no",
          "ControlMaster=no",
          "RemoteCommand=none",
          "SessionType=default",
          "StdinNull=no",
          "ForkAfterAuthentication=no");
    }
  }

  /** Other programs, such as {@code gcloud compute ssh}, may not take its options. */
  private static boolean isOpenSsh(List<String> words) {
    List<String> names =
        words.stream()
            .dropWhile(word -> word.matches("(?s)\\w+=.*"))
            .map(ShellWords::baseName)
            .toList();
    return names.contains("ssh")
        && Set.of("ssh", "sshpass", "env", "timeout", "nice", "sudo").contains(names.getFirst());
  }

  /** Leaves out the setting that an older ssh has complained of. Tells whether there was one. */
  boolean dropUnknown(String complaint) {
    String text = complaint.toLowerCase(Locale.ROOT);
    return settings.removeIf(
        setting ->
            text.endsWith(
                "bad configuration option: "
                    + setting.substring(0, setting.indexOf('=')).toLowerCase(Locale.ROOT)));
  }

  Helper start(Environment environment, Runnable afterKill) throws IOException {
    List<String> arguments = new ArrayList<>();
    settings.forEach(setting -> Collections.addAll(arguments, "-o", setting));
    arguments.addAll(login.arguments());
    Collections.addAll(arguments, "--", BOOTSTRAP);
    // The user's command may start with an assignment, which exec does not take.
    String command = login.ssh().matches("(?s)\\w+=.*") ? login.ssh() : "exec " + login.ssh();
    return Helper.start(command, arguments, environment, ProcessBuilder.Redirect.PIPE, afterKill);
  }
}
