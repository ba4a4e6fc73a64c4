package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The time of the first run in a JVM is mostly that of loading classes. */
@Timeout(60)
class FirstRunTest {
  /** Runs with a copy of the library of its own. */
  public static final class Program implements Callable<List<Integer>> {
    @Override
    public List<Integer> call() throws InterruptedException {
      List<Integer> first = Jobs.atMost(2).map(List.of(1, 2, 3), (Integer i) -> -i).toList();
      return Jobs.atMost(2).map(first.stream(), i -> 2 * i).toList();
    }
  }

  private static final class Recording extends URLClassLoader {
    final Set<String> loaded = ConcurrentHashMap.newKeySet();

    Recording() {
      super(new URL[] {home(Jobs.class), home(Program.class)}, getPlatformClassLoader());
    }

    private static URL home(Class<?> type) {
      return type.getProtectionDomain().getCodeSource().getLocation();
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      // These depend on whether another test has made a flight recording.
      if (!name.contains("FlightEvents")) {
        loaded.add(name.substring(name.lastIndexOf('.') + 1));
      }
      return super.findClass(name);
    }
  }

  @Test
  void plainJobsLoadNothingThatOnlyOtherJobsNeed() throws Exception {
    try (Recording loader = new Recording()) {
      Object program = loader.loadClass(Program.class.getName()).getConstructor().newInstance();
      assertThat(((Callable<?>) program).call()).isEqualTo(List.of(-2, -4, -6));
      assertThat(loader.loaded)
          .contains("Worker", "ReaderFeed")
          .doesNotContain("Timer", "Listeners", "Finisher", "PermitQueue", "Batching", "OneToMany")
          .hasSizeLessThan(100);
    }
  }
}
