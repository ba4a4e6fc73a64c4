package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/** Zeroed native memory that lives as long as this object: keep it reachable across a call. */
final class NativeMemory {
  final ByteBuffer bytes;
  final MemorySegment segment;
  final long address;

  NativeMemory(int size) {
    bytes = ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
    segment = MemorySegment.ofBuffer(bytes);
    address = segment.address();
  }

  int size() {
    return bytes.capacity();
  }

  /** Returns the room that {@link #putStrings} needs. */
  static int sizeOf(List<String> strings) {
    int size = Long.BYTES;
    for (String string : strings) {
      size += Long.BYTES + string.length() + 1;
    }
    return size;
  }

  /** Writes a null-terminated array of pointers, followed by the C strings that they point to. */
  void putStrings(List<String> strings) {
    int pointer = 0;
    int text = (strings.size() + 1) * Long.BYTES;
    for (String string : strings) {
      bytes.putLong(pointer, address + text).put(text, Bytes.toArray(string));
      text += string.length();
      bytes.put(text++, (byte) 0);
      pointer += Long.BYTES;
    }
    bytes.putLong(pointer, 0);
  }

  /** Writes the n-th {@code struct pollfd}. */
  void putPoll(int n, int descriptor, short events) {
    bytes.putInt(8 * n, descriptor).putShort(8 * n + 4, events);
  }

  /** Returns the events that came back in the n-th {@code struct pollfd}. */
  short polled(int n) {
    return bytes.getShort(8 * n + 6);
  }
}
