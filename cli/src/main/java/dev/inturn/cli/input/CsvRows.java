package dev.inturn.cli.input;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.UnicodeInput;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV file, as a spreadsheet saves it. */
final class CsvRows implements Rows {
  /**
   * A last line of its own, and no byte. The library takes a quote that is never closed to run to
   * the end, and then this turns up inside a cell.
   */
  private static final String END = "\u0100";

  private final String name;
  private final InputStream source;
  private final @Nullable String chosenSeparator;
  private @Nullable Iterator<CsvRecord> records;
  private long lastLine;

  CsvRows(String name, InputStream source, @Nullable String separator) {
    this.name = name;
    this.source = source;
    this.chosenSeparator = separator;
  }

  @Override
  public @Nullable Row next() {
    try {
      if (records == null) {
        records = open(new BufferedInputStream(UnicodeInput.of(source)));
      }
      return records.hasNext() ? row(records.next()) : null;
    } catch (IOException e) {
      throw new CommandError("cannot read " + name, e);
    } catch (UncheckedIOException e) {
      throw new CommandError("cannot read " + name, requireNonNull(e.getCause()));
    } catch (CsvParseException _) {
      throw place(lastLine + 1)
          .fault("this is no CSV: text follows a closing quote, or a row does not end");
    }
  }

  private Iterator<CsvRecord> open(InputStream in) throws IOException {
    String head = "";
    String first;
    do {
      first = readLine(in);
      head += first;
    } while (!first.isEmpty() && first.isBlank() && head.length() < Row.MAX_VALUE_BYTES);
    String separator = chosenSeparator;
    if (first.matches("sep=[^\"\r\n][\r\n]")) {
      separator = separator == null ? first.substring(4, 5) : separator;
      head = head.substring(head.length() - 1);
    } else if (separator == null) {
      refuseOtherSeparator(first, head.lines().count());
    }
    InputStream all = new SequenceInputStream(new ByteArrayInputStream(Bytes.toArray(head)), in);
    return CsvReader.builder()
        .fieldSeparator(separator == null ? "," : separator)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .skipEmptyLines(false)
        .ofCsvRecord(new EndedReader(all))
        .iterator();
  }

  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int b = in.read(); b >= 0; b = in.read()) {
      line.append((char) b);
      if (b == '\n' || b == '\r' || line.length() > Row.MAX_VALUE_BYTES) {
        break;
      }
    }
    return line.toString();
  }

  /** A guess could split a value in silence, so the user is asked. */
  private void refuseOtherSeparator(String line, long number) {
    String bare = line.replaceAll("\"[^\"]*+\"?", "");
    long commas = bare.chars().filter(c -> c == ',').count();
    for (String other : List.of(";", "\t", "|")) {
      long count = bare.chars().filter(c -> c == other.charAt(0)).count();
      if (count > 0 && count >= commas) {
        String shown = "'" + Printable.text(other) + "'";
        throw place(number)
            .fault(
                "the cells seem to be separated by "
                    + shown
                    + "; add --colsep "
                    + shown
                    + ", or --colsep , if they are not");
      }
    }
  }

  private @Nullable Row row(CsvRecord record) {
    lastLine = record.getStartingLineNumber();
    Row row = place(lastLine);
    List<String> cells = new ArrayList<>();
    for (String field : record.getFields()) {
      if (field.equals(END)) {
        return null;
      } else if (field.contains(END)) {
        throw row.fault("a quote is never closed");
      }
      String cell = field.indexOf('\r') < 0 ? field : field.replaceAll("\r\n?", "\n");
      lastLine += cell.chars().filter(c -> c == '\n').count();
      cells.add(row.checked(cell));
    }
    return row.with(cells);
  }

  private Row place(long line) {
    return new Row(List.of(), name, "line", line);
  }

  /** A char per byte, and then {@link #END}. */
  private static final class EndedReader extends Reader {
    private final InputStream in;
    private final byte[] bytes = new byte[8192];
    private int tailSent;

    EndedReader(InputStream in) {
      this.in = in;
    }

    @Override
    public int read(char[] chars, int offset, int length) throws IOException {
      int count = tailSent > 0 ? -1 : in.read(bytes, 0, Math.min(length, bytes.length));
      if (count < 0 && tailSent < 2) {
        chars[offset] = ("\n" + END).charAt(tailSent++);
        return 1;
      }
      for (int i = 0; i < count; i++) {
        chars[offset + i] = (char) (bytes[i] & 0xff);
      }
      return count;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
