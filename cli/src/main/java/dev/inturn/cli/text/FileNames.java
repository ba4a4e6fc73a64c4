package dev.inturn.cli.text;

import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.util.HexFormat;

/** Turns byte strings into paths, whatever the locale can encode. */
public final class FileNames {
  /** The JVM resolves relative paths against its own, possibly garbled, idea of this directory. */
  private static final boolean GARBLED_DIRECTORY =
      !Bytes.isAscii(System.getProperty("user.dir")) && new File("/proc/self/cwd").exists();

  private FileNames() {}

  /** Returns the path with exactly these bytes. */
  public static Path path(String name) {
    String full = GARBLED_DIRECTORY && !name.startsWith("/") ? "/proc/self/cwd/" + name : name;
    if (Bytes.isAscii(full)) {
      return Path.of(full);
    }
    // Only the escapes of a file URI reach the file system undecoded.
    StringBuilder uri = new StringBuilder("file://");
    if (!full.startsWith("/")) {
      uri.append(Path.of("").toUri().getRawPath());
    }
    for (byte b : Bytes.toArray(full)) {
      uri.append(b == '/' ? "/" : "%" + HexFormat.of().toHexDigits(b));
    }
    return Path.of(URI.create(uri.toString()));
  }
}
