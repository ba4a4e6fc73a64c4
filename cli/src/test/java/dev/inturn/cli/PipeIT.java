package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class PipeIT {
  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void blocksComeOutInOrderAndNeedNotBeRead(String spawn) throws Exception {
    String script =
        """
        head -c 9000000 /dev/urandom >data
        inturn -j3 --pipe --block 700k cat <data | cmp - data
        inturn --pipe gzip -1 <data | gunzip | cmp - data
        seq 400000 | inturn --pipe echo {#}
        inturn --pipe echo never </dev/null
        """;
    assertThat(shell.run(spawn, script).clean()).isEqualTo("1\n2\n3\n");
  }

  @Test
  void aRetryGetsItsBlockAgain() throws Exception {
    String script = "seq 2 | inturn --pipe --retries 2 'cat; [ -e x ] || ! touch x'";
    assertThat(shell.run(script).clean()).isEqualTo("1\n2\n");
  }
}
