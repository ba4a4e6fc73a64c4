package dev.inturn.cli.process;

import dev.inturn.cli.text.Bytes;
import java.nio.ByteBuffer;
import java.util.List;

/** The caller's environment in native memory, to which each job adds a few variables. */
final class EnvironmentBlock {
  private final List<String> entries;
  private final NativeMemory strings;

  /** Each thread's array of pointers, followed by the text of its additions. */
  private final ThreadLocal<NativeMemory> pointers =
      ThreadLocal.withInitial(() -> new NativeMemory(8));

  EnvironmentBlock(List<String> entries) {
    this.entries = entries;
    strings = new NativeMemory(NativeMemory.sizeOf(entries));
    strings.putStrings(entries);
  }

  /** Returns the address of an {@code envp}, which lasts until this thread's next call. */
  long with(List<String> additions) {
    int text = (entries.size() + additions.size() + 1) * Long.BYTES;
    int size = text + NativeMemory.sizeOf(additions);
    if (pointers.get().size() < size) {
      pointers.set(new NativeMemory(2 * size));
    }
    NativeMemory memory = pointers.get();
    ByteBuffer array = memory.bytes.clear();
    for (int i = 0; i < entries.size(); i++) {
      if (!isReplaced(entries.get(i), additions)) {
        array.putLong(strings.bytes.getLong(i * Long.BYTES));
      }
    }
    for (String addition : additions) {
      array.putLong(memory.address + text).put(text, Bytes.toArray(addition + "\0"));
      text += addition.length() + 1;
    }
    array.putLong(0);
    return memory.address;
  }

  private static boolean isReplaced(String entry, List<String> additions) {
    for (int i = 0; i < additions.size(); i++) {
      String addition = additions.get(i);
      if (!entry.isEmpty()
          && entry.charAt(0) == addition.charAt(0)
          && entry.regionMatches(0, addition, 0, addition.indexOf('=') + 1)) {
        return true;
      }
    }
    return false;
  }
}
