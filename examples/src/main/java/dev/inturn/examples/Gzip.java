package dev.inturn.examples;

import dev.inturn.Inputs;
import dev.inturn.Jobs;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.GZIPOutputStream;

/** Compresses standard input on every core. Gzip members in a row are one valid gzip file. */
public final class Gzip {
  private Gzip() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (OutputStream out = new FileOutputStream(FileDescriptor.out)) {
      // An empty member first, so that empty input gives a valid file too.
      out.write(gzip(new byte[0]));
      Jobs.perCore()
          .window(16)
          .map(Inputs.chunks(System.in, 500_000), Gzip::gzip)
          .forEach(out::write);
    }
  }

  private static byte[] gzip(byte[] block) throws IOException {
    ByteArrayOutputStream member = new ByteArrayOutputStream();
    try (OutputStream zip = new GZIPOutputStream(member)) {
      zip.write(block);
    }
    return member.toByteArray();
  }
}
