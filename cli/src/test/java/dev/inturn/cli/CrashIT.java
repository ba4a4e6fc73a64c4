package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Kills runs at random moments and resumes them until they are done. Set the number of rounds with
 * {@code -Dinturn.rounds}, and the first seed with {@code -Dinturn.seed}.
 *
 * <p>A run's jobs note their starts and ends in a file, and each kill is noted there too. So the
 * test knows which jobs had ended by then, and how long before.
 */
final class CrashIT {
  private static final int JOBS = 20;

  /** A job that ended this long before a KILL is in the log or the store, with time to spare. */
  private static final double STORED_AFTER_SECONDS = 1.5;

  /** Longer than the margin of any job here, as docs/job-log.md gives it. */
  private static final double MARGIN_SECONDS = 0.7;

  private static final String SCRIPT =
      """
      mkfifo never; : >events
      job='exec 3<>never; echo start {1} $$ >>events; echo {1} begins; read -t {2} -u 3
        echo {1} ends; echo end {1} $EPOCHREALTIME >>events; exit {3}'
      run() { ROUND=$PWD exec inturn OPTIONS --joblog log --resume -C ' ' "$job" :::: ../list >>out 2>/dev/null; }
      running() { awk '$1 == "start" { pid[$2] = $3 } $1 == "end" { delete pid[$2] } $1 == "kill" { delete pid }
        END { for (job in pid) print pid[job] }' events; }
      # kill_at SIGNAL WHOM EVENTS SECONDS
      kill_at() {
        mapfile lines <events; local moment=$((${#lines[@]} + $3))
        set -m; run & set +m; while [ -d /proc/$! ] && mapfile lines <events && ((${#lines[@]} < moment)); do read -t 0.003 <>never; done
        read -t $4 <>never; local jobs=$(running) at=$EPOCHREALTIME
        case $2 in
          alone) kill -$1 $! ;;
          before) kill -$1 $! $jobs ;;
          after) kill -$1 $jobs $! ;;
        esac
        wait $!
        # Jobs that outlive a KILL must be gone before the next run starts.
        while grep -lsz "^ROUND=$PWD" /proc/[0-9]*/environ | grep -q .; do
          kill -9 $(running); read -t 0.01 <>never
        done
        echo kill $1 $at $(tail -n +2 log | cut -f1) >>events
      } 2>/dev/null
      KILLS
      (run); echo $?; tail -n +2 log | cut -f1 | sort -n | paste -s; ls -d log.store 2>/dev/null
      """;

  @RegisterExtension final Shell shell = new Shell();

  static Stream<Arguments> rounds() {
    long first = Long.getLong("inturn.seed", 1);
    return LongStream.range(first, first + Integer.getInteger("inturn.rounds", 4))
        .boxed()
        .flatMap(seed -> Stream.of(Arguments.of("native", seed), Arguments.of("portable", seed)));
  }

  @ParameterizedTest
  @MethodSource("rounds")
  void noOutputIsMissingAndNoMoreRunsAgainThanTheManualAllows(String spawn, long seed)
      throws Exception {
    try {
      round(spawn, new Random(seed * 0x9E3779B97F4A7C15L));
    } catch (AssertionError e) {
      String events = shell.read("events").replace('\n', ';');
      throw new AssertionError(spawn + ", seed " + seed + ": " + e.getMessage() + "\n" + events, e);
    }
  }

  private void round(String spawn, Random random) throws Exception {
    int slots = random.nextInt(2, 6);
    boolean grouped = random.nextInt(3) > 0;
    // Some rounds have a job so slow that the ones behind it are stored.
    int slow = random.nextInt(8) == 0 ? random.nextInt(1, JOBS / 2) : 0;
    int failing = random.nextInt(6) == 0 ? random.nextInt(1, JOBS + 1) : 0;
    StringBuilder list = new StringBuilder();
    for (int job = 1; job <= JOBS; job++) {
      list.append(
          job
              + " "
              + (job == slow ? "2.2" : "0.00" + random.nextInt(1, 10))
              + " "
              + (job == failing ? 3 : 0)
              + "\n");
    }
    shell.write("../list", list.toString());
    StringBuilder kills = new StringBuilder();
    for (int left = random.nextInt(1, 3); left > 0; left--) {
      boolean late = slow > 0 && kills.isEmpty();
      kills.append(
          "kill_at %s %s %d %s\n"
              .formatted(
                  List.of("INT", "TERM", "HUP", "KILL").get(late ? 3 : random.nextInt(4)),
                  List.of("alone", "before", "after").get(random.nextInt(3)),
                  late ? 2 * JOBS - 1 : random.nextInt(2 * JOBS),
                  late ? "1.7" : "0.00" + random.nextInt(1, 10)));
    }
    String result =
        shell
            .run(
                spawn,
                SCRIPT
                    .replace("OPTIONS", "-j" + slots + (grouped ? " --group" : ""))
                    .replace("KILLS", kills))
            .out();

    String numbers =
        IntStream.rangeClosed(1, JOBS)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining("\t"));
    assertThat(result)
        .as("the status, each job once in the log, and no store")
        .matches((failing > 0 ? "[01]" : "0") + "\n" + numbers + "\n");
    String out = shell.read("out");
    String serial =
        IntStream.rangeClosed(1, JOBS)
            .mapToObj(job -> job + " begins\n" + job + " ends\n")
            .collect(Collectors.joining());
    assertThat(out.lines().distinct())
        .as("the output without its repeats")
        .isEqualTo(serial.lines().toList());
    if (grouped && kills.indexOf("KILL") < 0) {
      assertThat(out).isEqualTo(serial);
    }
    checkReruns(slots, shell.read("events").lines().map(line -> line.split(" ", -1)).toList());
    assertThat(out.lines().filter(line -> line.endsWith("ends")).count())
        .as("jobs that were printed whole")
        .isLessThanOrEqualTo(JOBS + kills.toString().lines().count());
  }

  /**
   * What the manual lets one kill repeat: in each slot the running job and the one before it, which
   * may have ended within its margin, and one more job that was printed but not yet logged.
   */
  private static int mostRepeated(int slots) {
    return 2 * slots + 1;
  }

  private static void checkReruns(int slots, List<String[]> events) {
    Map<String, Double> endedAt = new HashMap<>();
    Set<String> safe = new HashSet<>();
    Set<String> endedBeforeSignal = new HashSet<>();
    int repeated = 0;
    for (String[] event : events) {
      switch (event[0]) {
        case "start" -> {
          assertThat(safe).as("jobs that must not run again").doesNotContain(event[1]);
          repeated += endedBeforeSignal.remove(event[1]) ? 1 : 0;
          assertThat(repeated)
              .as("finished jobs that ran again")
              .isLessThanOrEqualTo(mostRepeated(slots));
        }
        case "end" -> endedAt.put(event[1], Double.valueOf(event[2]));
        default -> {
          safe.addAll(List.of(event).subList(3, event.length));
          boolean abrupt = event[1].equals("KILL");
          endedBeforeSignal = new HashSet<>(abrupt ? Set.of() : endedAt.keySet());
          repeated = 0;
          double limit =
              Double.parseDouble(event[2]) - (abrupt ? STORED_AFTER_SECONDS : MARGIN_SECONDS);
          endedAt.entrySet().stream()
              .filter(job -> job.getValue() < limit)
              .forEach(job -> safe.add(job.getKey()));
          endedAt.clear();
        }
      }
    }
  }
}
