package dev.inturn.examples;

import dev.inturn.Inputs;
import dev.inturn.Job;
import dev.inturn.Jobs;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads rows from a cursor, enriches them in batches through a web service, and writes them in
 * order, all inside the caller's transaction.
 *
 * <p>Rows are written in order, so the highest id that was written says where to resume.
 */
public final class Enrich {
  static final int ROWS = 20_000;

  /** A customer's id, with a name or with what the service knows of it. */
  record Row(int id, String text) {}

  private Enrich() {}

  /** Takes the JDBC URL of an H2 database, and then how many rows to commit at a time. */
  public static void main(String[] args) throws Exception {
    int perCommit = args.length > 1 ? Integer.parseInt(args[1]) : ROWS;
    try (Connection db = DriverManager.getConnection(args.length > 0 ? args[0] : "jdbc:h2:mem:");
        Site service = new Site(names -> names.replace("name", "profile"))) {
      createTables(db);
      db.setAutoCommit(false);
      for (int written; (written = enrich(db, perCommit, rows -> lookUp(service, rows))) > 0; ) {
        db.commit();
        System.out.println("committed " + written + " rows");
      }
    }
  }

  /** Enriches at most that many rows after the last that was written, and returns how many. */
  static int enrich(Connection db, int most, Job<List<Row>, List<Row>, Exception> service)
      throws Exception {
    String unwritten =
        "select id, name from customer where id > (select coalesce(max(id), 0) from profile)"
            + " order by id limit ?";
    int[] written = {0};
    try (PreparedStatement select = db.prepareStatement(unwritten);
        PreparedStatement insert =
            db.prepareStatement("insert into profile(id, text) values (?, ?)")) {
      select.setInt(1, most);
      try (ResultSet cursor = select.executeQuery()) {
        Inputs<Row, SQLException> rows =
            Inputs.untilNull(
                () -> cursor.next() ? new Row(cursor.getInt(1), cursor.getString(2)) : null);
        Jobs.atMost(8)
            .readOnCallerThread()
            .mapBatches(rows, 100, Duration.ofMillis(50), service)
            .forEach(
                row -> {
                  insert.setInt(1, row.id());
                  insert.setString(2, row.text());
                  written[0] += insert.executeUpdate();
                });
      }
    }
    return written[0];
  }

  static List<Row> lookUp(Site service, List<Row> rows) throws IOException, InterruptedException {
    List<String> found = service.getAll(rows.stream().map(Row::text).toList());
    return IntStream.range(0, rows.size())
        .mapToObj(i -> new Row(rows.get(i).id(), found.get(i)))
        .toList();
  }

  static void createTables(Connection db) throws SQLException {
    try (Statement sql = db.createStatement()) {
      sql.execute(
          "create table if not exists customer(id int primary key, name varchar)"
              + (" as select x, 'name' || x from system_range(1, " + ROWS + ")"));
      sql.execute(
          "create table if not exists profile"
              + "(id int primary key, text varchar, written int generated always as identity)");
    }
  }
}
