package dev.inturn.cli.stream;

import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Bytes of a stream, after the stream's header.
 *
 * @param recycle takes back the memory of the body
 */
record Block(ByteBuffer header, ByteBuffer body, Runnable recycle) implements StandardInput {
  @Override
  public void writeTo(Sink sink) throws IOException {
    sink.write(header.duplicate());
    sink.write(body.duplicate());
  }

  boolean isBlank() {
    return Bytes.view(body, body.limit()).chars().allMatch(Character::isWhitespace);
  }

  @Override
  public long size() {
    return (long) header.remaining() + body.remaining();
  }

  @Override
  public void release() {
    recycle.run();
  }
}
