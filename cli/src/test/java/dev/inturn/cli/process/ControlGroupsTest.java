package dev.inturn.cli.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class ControlGroupsTest {
  @TempDir Path root;

  private ControlGroups with(String... namesAndTexts) throws IOException {
    for (int i = 0; i < namesAndTexts.length; i += 2) {
      Path file = root.resolve(namesAndTexts[i].replace("@", "sys/fs/cgroup/"));
      Files.createDirectories(file.getParent());
      Files.writeString(file, namesAndTexts[i + 1]);
    }
    return new ControlGroups(root.toString());
  }

  @Test
  void theTightestLimitOnMemoryCountsAndCachedFilesAreFree() throws IOException {
    assertThat(with("proc/self/cgroup", "0::/a/b\n", "@a/b/memory.max", "max\n").freeMemory())
        .isEqualTo(Long.MAX_VALUE);
    assertThat(
            with(
                    "@a/memory.max",
                    "1000\n",
                    "@a/memory.current",
                    "900\n",
                    "@a/memory.stat",
                    "inactive_file 30\nactive_file 20\n")
                .freeMemory())
        .isEqualTo(150);
  }

  @Test
  void aContainerOfVersionOneSeesItsGroupAtTheTop() throws IOException {
    assertThat(
            with(
                    "proc/self/cgroup",
                    "4:memory:/docker/1\n",
                    "@memory/memory.limit_in_bytes",
                    "1000\n",
                    "@memory/memory.usage_in_bytes",
                    "400\n")
                .freeMemory())
        .isEqualTo(600);
  }

  @Test
  void loadIsTheGroupsOwnOnlyWhereItsProcessorsAreLimited() throws IOException {
    assertThat(
            with(
                    "proc/self/cgroup",
                    "0::/\n",
                    "@cpu.max",
                    "max 100000\n",
                    "@cgroup.threads",
                    "1\n2\n",
                    "@in/cgroup.threads",
                    "3\n",
                    "proc/1/stat",
                    "1 (a) R 0",
                    "proc/2/stat",
                    "2 (b) R) S 0",
                    "proc/3/stat",
                    "3 (c) R 0")
                .runningTasks())
        .isEqualTo(-1);
    assertThat(with("@cpu.max", "200000 100000\n").runningTasks()).isEqualTo(2);
  }
}
