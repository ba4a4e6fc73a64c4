package dev.inturn.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Job;
import dev.inturn.examples.Enrich.Row;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.UndeclaredThrowableException;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** The examples that use a database, or a JVM of their own. */
@Timeout(120)
final class PipelinesTest {
  private static final List<String> PROFILES =
      IntStream.rangeClosed(1, Enrich.ROWS).mapToObj(id -> "profile" + id).toList();

  @TempDir Path folder;

  private String url() {
    return "jdbc:h2:" + folder.resolve("db") + ";WRITE_DELAY=0";
  }

  private List<String> profilesAsWritten() {
    return new JdbcTemplate(new DriverManagerDataSource(url()))
        .queryForList("select text from profile order by written", String.class);
  }

  private static Process start(Class<?> main, String... args) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(
            List.of(java, "-Xmx64m", "-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(args));
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
  }

  @Test
  void underSpringARollbackLeavesNothingAndACommitEveryRowInOrder() throws Exception {
    DriverManagerDataSource source = new DriverManagerDataSource(url());
    try (Connection db = source.getConnection();
        Site service = new Site(names -> names.replace("name", "profile"))) {
      Enrich.createTables(db);
      IOException down = new IOException("the service is down");
      Job<List<Row>, List<Row>, Exception> failsLate =
          rows -> {
            if (rows.getLast().id() > 15_000) {
              throw down;
            }
            return Enrich.lookUp(service, rows);
          };
      List<Integer> beforeRollback = new ArrayList<>();
      assertThatThrownBy(() -> inTransaction(source, failsLate, beforeRollback)).hasCause(down);
      assertThat(beforeRollback.getFirst()).isBetween(14_901, 15_000);
      assertThat(profilesAsWritten()).isEmpty();

      inTransaction(source, rows -> Enrich.lookUp(service, rows), new ArrayList<>());
      assertThat(profilesAsWritten()).isEqualTo(PROFILES);
    }
  }

  /** Notes how many rows the transaction itself sees at its end. */
  private static void inTransaction(
      DriverManagerDataSource source,
      Job<List<Row>, List<Row>, Exception> job,
      List<Integer> seen) {
    new TransactionTemplate(new DataSourceTransactionManager(source))
        .executeWithoutResult(
            _ -> {
              try {
                Enrich.enrich(DataSourceUtils.getConnection(source), Enrich.ROWS, job);
              } catch (Exception e) {
                throw new UndeclaredThrowableException(e);
              } finally {
                seen.add(
                    new JdbcTemplate(source)
                        .queryForObject("select count(*) from profile", Integer.class));
              }
            });
  }

  @Test
  void afterACrashItResumesFromTheLastRowThatWasDelivered() throws Exception {
    Process killed = start(Enrich.class, url(), "500");
    try (BufferedReader lines = killed.inputReader()) {
      assertThat(lines.readLine()).isEqualTo("committed 500 rows");
      killed.destroyForcibly().waitFor();
    }
    List<String> survived = profilesAsWritten();
    assertThat(survived).hasSizeBetween(500, Enrich.ROWS - 1);
    assertThat(survived).isEqualTo(PROFILES.subList(0, survived.size()));

    Process resumed = start(Enrich.class, url());
    try (BufferedReader lines = resumed.inputReader()) {
      assertThat(lines.lines())
          .containsExactly("committed " + (Enrich.ROWS - survived.size()) + " rows");
    }
    assertThat(resumed.waitFor()).isZero();
    assertThat(profilesAsWritten()).isEqualTo(PROFILES);
  }

  @Test
  void gzipCompressesMoreThanItsHeapHolds() throws Exception {
    Process gzip = start(Gzip.class);
    CRC32 sent = new CRC32();
    FutureTask<Boolean> feeding =
        new FutureTask<>(
            () -> {
              SplittableRandom random = new SplittableRandom(1);
              byte[] block = new byte[1 << 20];
              try (OutputStream in = new CheckedOutputStream(gzip.getOutputStream(), sent)) {
                for (int i = 0; i < 100; i++) {
                  random.nextBytes(block);
                  in.write(block);
                }
              }
              return true;
            });
    Thread.ofPlatform().daemon().start(feeding);
    CRC32 received = new CRC32();
    try (InputStream out =
        new CheckedInputStream(new GZIPInputStream(gzip.getInputStream()), received)) {
      assertThat(out.transferTo(OutputStream.nullOutputStream())).isEqualTo(100L << 20);
    }
    feeding.get();
    assertThat(gzip.waitFor()).isZero();
    assertThat(received.getValue()).isEqualTo(sent.getValue());
  }
}
