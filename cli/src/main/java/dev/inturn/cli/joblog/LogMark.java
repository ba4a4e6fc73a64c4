package dev.inturn.cli.joblog;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.ShellWords;
import java.util.zip.CRC32C;

/**
 * A place in a job log, by which a store tells that it belongs to this log.
 *
 * @param length where a line of the log ends
 * @param checksum the CRC-32C of the log's file name, a slash, and that line with its line end
 */
record LogMark(long length, long checksum) {
  static LogMark of(String logName, long length, String line) {
    CRC32C checksum = new CRC32C();
    checksum.update(Bytes.toArray(ShellWords.baseName(logName) + "/" + line));
    return new LogMark(length, checksum.getValue());
  }
}
