package dev.inturn.cli.template;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.Fixture;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class MistakesTest {
  private static List<String> warnings(String arguments) {
    Fixture fixture = new Fixture(arguments + " ::: a");
    fixture.source();
    return fixture.said;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo {} '>{}.log'",
        "echo '2>/dev/null'",
        "echo '{};' ls",
        "echo '$(basename {})'",
        "echo '`basename {}`'",
        "cat '<{}'",
        "cat '{}>out'",
        "cat '{}|wc'",
        "cat {} '| wc -l'",
        "cat {} '|wc'",
        "echo '>>log'",
        "echo '&>log'",
        "echo '1>&2'",
        "echo '1>' out",
        "echo '> out'",
        "make '&&echo'",
        "sleep '{}&'",
        "ls '$PATH/{}'",
        "ls '${PATH}'",
        "ls '~/{}'",
        "ls '{}/*.txt'",
        "diff '<(sort {})' b",
        "echo '$(({}+1))'",
        "echo '`date`'",
        "echo '$(date)'",
        "grep x {} '>{}.out'",
        "awk '{print $1}' {} '2>>err'",
        "find {} '>{}.list'",
        "find {} -name x '>list'",
        "printf %s '>{}'",
        "cd '{}&&' make"
      })
  void shellSyntaxIsNoticed(String arguments) {
    assertThat(warnings(arguments)).singleElement().asString().contains("--shell", "-q");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sh -c 'echo {}'",
        "ssh h echo {}",
        "ssh -p 22 h echo",
        "sudo ssh -v h 'ls {}'",
        "'ssh h ls {} | wc'",
        "watch -n1 ls",
        "su -c 'ls {}'",
        "flock f -c 'ls {}'",
        "/bin/bash -ec 'echo {.}' x",
        "env A=1 sudo bash -lc 'cat \"{}\"'",
        "-q sh -c 'echo {}'",
        "'sh -c \"echo {}\"'",
        "'eval \"echo {}\"'",
        "python3 -c 'print(\"{}\")'",
        "perl -le 'print \"{}\"'"
      })
  void anInputThatWillBeRunIsNoticed(String arguments) {
    assertThat(warnings(arguments)).singleElement().asString().contains("will run each input");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "grep '^>'",
        "grep -c '>chr1' {}",
        "grep -e '>a' -e '>b'",
        "awk '{ print $(NF-1) > \"x\"; }' {}",
        "awk -F'|' '$1>5' {}",
        "awk -v 'a={}' '$1>a && $2<3'",
        "sed 's/a/b/;'",
        "sed -e 's/<b>//' -e 'p;'",
        "echo '<{}>'",
        "echo '<b>{}</b>'",
        "echo '->' {}",
        "echo 'a > b'",
        "echo '>='",
        "curl 'http://x/?a={}&b=1'",
        "psql -c 'select 1;'",
        "jq '.a|.b'",
        "find {} -name '*{}*'",
        "find {} -exec ls {} +",
        "-q echo '>{}.log'",
        "sh -c {}",
        "ssh {} uptime",
        "ssh -i {} h ls",
        "ssh h {}",
        "watch -x ls",
        "echo ssh h",
        "timeout 5 grep watch x{}",
        "sh -c 'echo \"$0\" >x' {}",
        "perl -ne 'print $(' {}",
        "echo 'costs $5'",
        "cut '-d;' -f1",
        "convert -resize '50x50>' {}",
        "'bash -c {}'",
        "'echo {} >x'",
        "ffmpeg -vf 'a;b' {}",
        "tr -d '>x'"
      })
  void textIsLeftAlone(String arguments) {
    assertThat(warnings(arguments)).isEmpty();
  }
}
