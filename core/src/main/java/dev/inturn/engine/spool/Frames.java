package dev.inturn.engine.spool;

import dev.inturn.engine.text.Channel;

/**
 * How held output keeps the interleaving of its channels: each run of bytes follows a header of
 * four, which gives its length and channel. An instance decodes such bytes, cut up anyhow.
 */
final class Frames {
  static final int HEADER = 4;

  private final Channel.Writer to;
  private int header;
  private int headerBytes;
  private int remaining;

  Frames(Channel.Writer to) {
    this.to = to;
  }

  static void putHeader(byte[] bytes, int at, Channel channel, int length) {
    int value = length << 1 | (channel == Channel.STDERR ? 1 : 0);
    for (int i = 0; i < HEADER; i++) {
      bytes[at + i] = (byte) (value >>> (8 * (HEADER - 1 - i)));
    }
  }

  void decode(byte[] bytes, int length) {
    for (int at = 0; at < length; ) {
      if (remaining > 0) {
        int piece = Math.min(remaining, length - at);
        to.write((header & 1) == 0 ? Channel.STDOUT : Channel.STDERR, bytes, at, piece);
        remaining -= piece;
        at += piece;
      } else {
        header = header << 8 | (bytes[at++] & 0xff);
        if (++headerBytes == HEADER) {
          headerBytes = 0;
          remaining = header >>> 1;
        }
      }
    }
  }
}
