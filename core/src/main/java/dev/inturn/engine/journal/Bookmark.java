package dev.inturn.engine.journal;

/**
 * What a journal knows of one input of a run: its id, its position, and its record if it has one.
 */
public final class Bookmark {
  static final long NO_RECORD = -1;

  final byte[] id;
  final long position;
  final long offset;

  Bookmark(byte[] id, long position, long offset) {
    this.id = id;
    this.position = position;
    this.offset = offset;
  }

  public boolean isKept() {
    return offset != NO_RECORD;
  }
}
