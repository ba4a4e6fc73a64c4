package dev.inturn.examples;

import dev.inturn.Jobs;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Prints what {@code sha256sum} prints for the files of a tree, sorted by path. */
public final class Checksums {
  private Checksums() {}

  public static void main(String[] args) throws InterruptedException {
    try {
      for (String root : args.length == 0 ? new String[] {"."} : args) {
        checksum(Path.of(root), System.out::println);
      }
    } catch (IOException | UncheckedIOException e) {
      System.err.println("cannot read: " + (e instanceof UncheckedIOException ? e.getCause() : e));
      System.exit(1);
    }
  }

  static void checksum(Path root, Consumer<String> out) throws IOException, InterruptedException {
    try (Stream<Path> tree = Files.walk(root)) {
      Stream<Path> files =
          tree.filter(path -> Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS));
      Jobs.perCore().map(files.sorted(), Checksums::line).forEach(out::accept);
    }
  }

  private static String line(Path file) throws IOException {
    MessageDigest digest;
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java has SHA-256", e);
    }
    try (InputStream in = new DigestInputStream(Files.newInputStream(file), digest)) {
      in.transferTo(OutputStream.nullOutputStream());
    }
    // sha256sum marks a line whose name needed escaping with a leading backslash.
    String name = file.toString();
    String escaped = name.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r");
    String mark = escaped.equals(name) ? "" : "\\";
    return mark + HexFormat.of().formatHex(digest.digest()) + "  " + escaped;
  }
}
