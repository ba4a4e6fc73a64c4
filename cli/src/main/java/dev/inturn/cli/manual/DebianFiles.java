package dev.inturn.cli.manual;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/**
 * Writes the files that Debian wants in another form than the archives have them. The build runs
 * it.
 */
public final class DebianFiles {
  /**
   * The place in a gzip header that says how hard the file was compressed, and the value for
   * "most".
   */
  private static final int EXTRA_FLAGS = 8;

  private static final byte MOST = 2;

  private DebianFiles() {}

  /** Takes the module's directory and the maintainer. {@link GeneratedFiles} must have run. */
  public static void main(String[] args) throws IOException {
    Path module = Path.of(args[0]);
    Path share = module.resolve("target/debian");
    Path doc = Files.createDirectories(share.resolve("doc/inturn"));
    Files.write(
        Files.createDirectories(share.resolve("man/man1")).resolve("inturn.1.gz"),
        gzip(Files.readString(module.resolve("target/share/man/man1/inturn.1"))));
    Files.write(
        doc.resolve("changelog.gz"),
        gzip(changelog(Files.readString(module.resolve("../docs/changelog.md")), args[1])));
    StringBuilder copyright =
        new StringBuilder(Files.readString(module.resolve("src/dist/debian-files/copyright")));
    try (Stream<Path> licences = Files.list(module.resolve("src/dist/licenses"))) {
      for (Path licence : licences.sorted().toList()) {
        String library = String.valueOf(licence.getFileName()).replace(".txt", "");
        copyright.append(
            "\n/usr/lib/inturn/lib/" + library + "*.jar:\n\n" + Files.readString(licence));
      }
    }
    Files.writeString(doc.resolve("copyright"), copyright);
  }

  /** Makes an entry of each release in the manual's changelog. */
  private static String changelog(String manual, String maintainer) {
    StringBuilder entries = new StringBuilder();
    Matcher release = Pattern.compile("(?m)^## (\\S+), (\\d{4}-\\d\\d-\\d\\d)$").matcher(manual);
    while (release.find()) {
      String date =
          DateTimeFormatter.ofPattern("EEE, dd MMM yyyy '00:00:00 +0000'", Locale.US)
              .format(LocalDate.parse(release.group(2)));
      entries.append(
          "inturn ("
              + release.group(1)
              + ") unstable; urgency=medium\n\n"
              + "  * See /usr/share/doc/inturn/changelog.md.\n\n -- "
              + maintainer
              + "  "
              + date
              + "\n\n");
    }
    return entries.toString();
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out =
        new GZIPOutputStream(bytes) {
          {
            def.setLevel(Deflater.BEST_COMPRESSION);
          }
        }) {
      out.write(text.getBytes(UTF_8));
    }
    byte[] compressed = bytes.toByteArray();
    compressed[EXTRA_FLAGS] = MOST;
    return compressed;
  }
}
