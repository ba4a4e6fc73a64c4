package dev.inturn.cli.joblog;

import static dev.inturn.cli.Fixture.ended;
import static dev.inturn.cli.Fixture.exit;
import static dev.inturn.cli.Fixture.file;
import static dev.inturn.cli.Fixture.job;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.cli.Fixture;
import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.source.JobSource;
import dev.inturn.cli.text.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(30)
final class JobLogTest {
  @TempDir Path directory;
  private final AbruptEnd abruptEnd = new AbruptEnd();
  private final List<CommandJob> jobs = new ArrayList<>();
  private Fixture fixture;

  private JobLog read(String arguments) {
    fixture = new Fixture("--joblog " + directory.resolve("log") + " " + arguments);
    JobSource source = fixture.source();
    jobs.clear();
    Stream.generate(() -> source.next(() -> {})).takeWhile(Objects::nonNull).forEach(jobs::add);
    return new JobLog(fixture.config, source.templates.loggedText(), abruptEnd, fixture.warnings);
  }

  /** Each line is a number, a status and a command. */
  private void write(String lines) throws IOException {
    file(
        directory,
        "log",
        LogLine.HEADER
            + "\n"
            + lines.replaceAll(
                "(\\d+) (-?\\d+) ([^;]*);", "$1\t:\t1.000\t 1.000\t0\t0\t$2\t0\t$3\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          1 0 e a;2 1 e b; => --resume e ::: c b a a => 1 4
          1 0 e a;2 1 e b; => --resume-failed e ::: a b => 2
          1 1 e a;1 0 e a; => --resume e ::: a a => 2
          1 -2 e a;2 -1 e b; => --resume-failed e ::: a b => 2
          1 0 e a; => e ::: a => 1
          1 1 e;2 0 e; => --resume-failed -N0 e ::: a b => 1
          1 0 e $PARALLEL_SEQ a; => --resume 'e $PARALLEL_SEQ' ::: b a => 1 2
          2 0 e $PARALLEL_SEQ a; => --resume 'e $PARALLEL_SEQ' ::: a a => 1
          1 0 e a;2 1 e b; => --gnu --resume f ::: x y z => 3
          1 0 e a;2 1 e b; => --gnu --resume-failed f ::: x y => 2
          1 0 e x y a; => --resume e 'x y' ::: a b => 2
          1 0 e {%} a; => --resume e {%} {} ::: a b => 2
          """)
  void whichJobsRunAgain(String lines, String arguments, String numbers) throws IOException {
    write(lines);
    JobLog log = read(arguments);
    assertThat(
            jobs.stream().filter(job -> !log.isDone(job)).map(job -> Long.toString(job.number())))
        .containsExactly(numbers.split(" ", -1));
  }

  @Test
  void theFailedCommandsAreThoseThatNeverSucceeded() throws IOException {
    write("3 1 e c;1 1 e a;2 1 e b;1 0 e a;");
    assertThat(
            read("--retry-failed").failedCommands().stream()
                .map(job -> job.sequence() + " " + job.values()))
        .containsExactly("2 [e b]", "3 [e c]");
  }

  @Test
  void aLineIsWrittenAndReadBack() {
    EndedJob timedOut =
        new EndedJob(
            new StartedJob(job(4), 1, 0), "h", 1_234_000_000, 9, JobEnd.of(JobEnd.Cause.TIME_OUT));
    LogLine line = LogLine.of(timedOut, LogLine.oneLine("a\t'\\\177"));
    assertThat(line.text())
        .startsWith("4\th\t")
        .endsWith("\t     1.234\t0\t9\t-1\t15\teval $'a\\t\\'\\\\\\x7f'");
    assertThat(LogLine.parse(line.text())).isEqualTo(line);
    assertThat(line.ending().cause()).isEqualTo(JobEnd.Cause.TIME_OUT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          UTF-16 => \\n => \\t => UTF-16
          UTF-32BE => \\n => \\t => UTF-32
          UTF-8 => \\r => \\t => CR line ends
          UTF-8 => \\n => ; => between tabs
          """)
  void aLogThatAnEditorHasChangedIsRefusedWithTheCause(
      String charset, String end, String tab, String cause) throws IOException {
    byte[] bytes =
        (LogLine.HEADER + Bytes.unescape(end) + "1")
            .replace("\t", Bytes.unescape(tab))
            .getBytes(Charset.forName(charset));
    Path log = Files.write(directory.resolve("log"), bytes);
    assertThatThrownBy(() -> read("--resume e ::: a")).hasMessageContaining(cause);
    assertThat(log).hasBinaryContent(bytes);
  }

  /** Runs three jobs, of which the first never ends, and stops. It leaves the log unlocked. */
  private void stopBehindTheFirst(int size) throws IOException {
    write("");
    JobLog log = read("--resume e ::: a b c");
    Store store = log.store();
    store.open(true);
    jobs.forEach(store::queued);
    for (CommandJob job : jobs.subList(1, 3)) {
      store.copyOf(job).write(1, new byte[] {'x'}, 0, 1);
      store.copyOf(job).restart();
      store.copyOf(job).write(1, Bytes.toArray("o".repeat(size)), 0, size);
      store.copyOf(job).write(2, new byte[] {'e'}, 0, 1);
      store.ended(ended(job, job.number() == 3 ? 5 : 0, 1, 3000));
    }
    abruptEnd.comes();
    store.finish(false);
  }

  private List<Boolean> stored(String arguments) {
    JobLog log = read(arguments);
    return jobs.stream().map(job -> log.stored(job) != null).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 300_000})
  void aStopStoresTheFinishedJobsAtOnce(int size) throws IOException {
    stopBehindTheFirst(size);
    assertThat(stored("--resume e ::: c a b b c")).containsExactly(false, false, true, false, true);
    assertThat(stored("--resume-failed e ::: a b c")).containsExactly(false, true, false);
    assertThat(stored("--gnu --resume e ::: b b c")).containsExactly(false, true, true);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    JobLog log = read("--resume e ::: x y z c");
    assertThat(log.stored(jobs.getLast()).replay(out, err)).isEqualTo(exit(5));
    assertThat(out.toString(ISO_8859_1)).isEqualTo("o".repeat(size));
    assertThat(err.toString(ISO_8859_1)).isEqualTo("e");
    log.open(out, err);
    log.recorded(ended(jobs.getLast(), 5, 1, 0));
    log.store().finish(true);
    assertThat(directory.resolve("log")).content().endsWith("\t5\t0\te c\n").contains("\n4\t");
    assertThat(directory.resolve("log.store")).doesNotExist();
  }

  @Test
  void aStoreBehindALinkIsNeitherReadNorWrittenNorCleared() throws IOException {
    stopBehindTheFirst(3);
    Path elsewhere = Files.move(directory.resolve("log.store"), directory.resolve("elsewhere"));
    Files.createSymbolicLink(directory.resolve("log.store"), elsewhere);
    byte[] before = Files.readAllBytes(elsewhere.resolve("1.jobs"));
    assertThat(stored("--resume e ::: a b")).containsOnly(false);
    stopBehindTheFirst(3);
    assertThat(fixture.said).singleElement().asString().contains("something else has that name");
    assertThat(elsewhere.toFile().list()).containsExactly("1.jobs");
    assertThat(elsewhere.resolve("1.jobs")).hasBinaryContent(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n"})
  void aTornLineIsCutOffAndLaterLinesAreAppended(String end) throws IOException {
    String whole = LogLine.HEADER + end + "1\t:\t1.000\t 1.000\t0\t2\t0\t0\te a" + end;
    file(directory, "log", whole + "2\t:\t1.000\t 1.000\t0\t0\t0\t0\te b");
    JobLog log = read("--resume e ::: a b");
    assertThat(jobs.stream().map(log::isDone)).containsExactly(true, false);
    log.open(OutputStream.nullOutputStream(), OutputStream.nullOutputStream());
    assertThat(directory.resolve("log")).content().isEqualTo(whole);
    log.recorded(ended(jobs.getLast(), 0, 1, 0));
    assertThat(directory.resolve("log")).content().startsWith(whole + "2\t").endsWith("e b\n");
    assertThat(log.skipsOutput()).isTrue();
    assertThat(log.canBeResumedInOrder()).isTrue();
    assertThat(read("--resume -u e ::: a").canBeResumedInOrder()).isFalse();
  }

  @Test
  void aLineOfAnotherKindIsRefusedWithItsNumber() throws IOException {
    write("1 0 e a;\nnotes\n");
    assertThatThrownBy(() -> read("--resume e ::: a")).hasMessageContaining("log, line 4");
  }
}
