package dev.inturn.engine.spool;

import dev.inturn.engine.spool.SpillFile.Extent;
import dev.inturn.engine.text.Channel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Held output, as {@link Frames}: the older part in the spill file, the newer in memory. Blocks and
 * extents grow with what is held, so a short output is cheap and a long one has few of them.
 * Guarded by the lock of its job.
 */
public final class Spool {
  /** The most that one {@link #add} takes. */
  public static final int LARGEST_WRITE = 256 << 10;

  private static final int SMALLEST_BLOCK = 64;
  private static final int LARGEST_BLOCK = 64 << 10;
  private static final int LARGEST_EXTENT = 4 << 20;
  private static final int WORTH_A_SYSTEM_CALL = 16 << 10;

  private static final class Block {
    final byte[] bytes;
    int used;
    int lastFrame;
    @Nullable Channel lastChannel;

    Block(int size) {
      bytes = new byte[size];
    }

    boolean tryAppend(Channel channel, byte[] source, int offset, int length) {
      int start = channel == lastChannel ? used : used + Frames.HEADER;
      if (length > bytes.length - start) {
        return false;
      }
      if (channel != lastChannel) {
        lastChannel = channel;
        lastFrame = used;
      }
      System.arraycopy(source, offset, bytes, start, length);
      used = start + length;
      Frames.putHeader(bytes, lastFrame, channel, used - lastFrame - Frames.HEADER);
      return true;
    }
  }

  private final SpoolSpace space;
  private final ArrayDeque<Extent> extents = new ArrayDeque<>(0);
  private final ArrayDeque<Block> blocks = new ArrayDeque<>(1);
  private long memory;
  private long spilled;

  public Spool(SpoolSpace space) {
    this.space = space;
  }

  /** The least free memory that lets a write of this length be held. */
  public static long memoryFor(int length) {
    return (long) length + Frames.HEADER;
  }

  public long memory() {
    return memory;
  }

  /** Holds all of the bytes, within {@code allowance} of memory, or none and returns false. */
  public boolean add(Channel channel, byte[] bytes, int offset, int length, long allowance) {
    boolean direct = spilled > 0 && length >= WORTH_A_SYSTEM_CALL;
    if (!direct && remember(channel, bytes, offset, length, allowance)) {
      return true;
    }
    if (spillBlocks()) {
      if (length < WORTH_A_SYSTEM_CALL && remember(channel, bytes, offset, length, allowance)) {
        return true;
      }
      byte[] header = new byte[Frames.HEADER];
      Frames.putHeader(header, 0, channel, length);
      long before = spilled;
      if (spill(header, 0, header.length) && spill(bytes, offset, length)) {
        return true;
      }
      cutBackTo(before);
    }
    return remember(channel, bytes, offset, length, allowance);
  }

  /** Holds the bytes in memory, whatever the budgets say. */
  public void overdraw(Channel channel, byte[] bytes, int offset, int length) {
    int size = Math.max(length + Frames.HEADER, nextBlockSize());
    space.overdraw(size);
    addBlock(size).tryAppend(channel, bytes, offset, length);
  }

  private boolean remember(Channel channel, byte[] bytes, int offset, int length, long allowance) {
    Block last = blocks.peekLast();
    if (last != null && last.tryAppend(channel, bytes, offset, length)) {
      return true;
    }
    int least = length + Frames.HEADER;
    for (int size = Math.max(least, nextBlockSize()); ; size = Math.max(least, size / 4)) {
      if (size <= allowance - memory && space.tryReserve(size)) {
        return addBlock(size).tryAppend(channel, bytes, offset, length);
      } else if (size == least) {
        return false;
      }
    }
  }

  private int nextBlockSize() {
    return (int) Math.max(SMALLEST_BLOCK, Math.min(LARGEST_BLOCK, memory + spilled));
  }

  private Block addBlock(int size) {
    Block block = new Block(size);
    blocks.add(block);
    memory += size;
    return block;
  }

  private void removeBlock() {
    int size = blocks.remove().bytes.length;
    memory -= size;
    space.release(size);
  }

  /** Returns whether there is a file, and nothing is left in memory. */
  private boolean spillBlocks() {
    for (Block block = blocks.peek(); block != null; block = blocks.peek()) {
      long before = spilled;
      if (!spill(block.bytes, 0, block.used)) {
        cutBackTo(before);
        return false;
      }
      removeBlock();
    }
    return space.file != null;
  }

  private boolean spill(byte[] bytes, int offset, int length) {
    SpillFile file = space.file;
    if (file == null) {
      return false;
    }
    try {
      for (int done = 0; done < length; ) {
        Extent last = extents.peekLast();
        if (last == null || last.used == last.capacity) {
          last = file.allocate((int) Math.max(length - done, Math.min(spilled, LARGEST_EXTENT)));
          extents.add(last);
        }
        int piece = Math.min(length - done, last.capacity - last.used);
        file.write(last.start + last.used, bytes, offset + done, piece);
        last.used += piece;
        spilled += piece;
        done += piece;
      }
      return true;
    } catch (IOException noRoom) {
      return false;
    }
  }

  /** Frees the file beyond the first {@code length} spilled bytes. */
  private void cutBackTo(long length) {
    SpillFile file = space.file;
    for (Extent last = extents.peekLast();
        file != null && last != null;
        last = extents.peekLast()) {
      int cut = (int) Math.min(last.used, spilled - length);
      last.used -= cut;
      spilled -= cut;
      file.shrink(last, last.used);
      if (last.used > 0) {
        return;
      }
      extents.removeLast();
    }
  }

  /** Gives back the room that only further writes would need. */
  public void seal() {
    if (space.isTight()) {
      spillBlocks();
    }
    cutBackTo(spilled);
  }

  /** Empties the spool into {@code to}, freeing it piece by piece, for as long as it is wanted. */
  public void drain(Channel.Writer to, BooleanSupplier wanted) {
    Frames frames = new Frames(to);
    try {
      if (space.file != null && spilled > 0) {
        drainFile(space.file, frames, wanted);
      }
      for (Block block = blocks.peek(); block != null; block = blocks.peek()) {
        if (!wanted.getAsBoolean()) {
          return;
        }
        frames.decode(block.bytes, block.used);
        removeBlock();
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read back spilled output: " + e.getMessage(), e);
    } finally {
      clear();
    }
  }

  private void drainFile(SpillFile file, Frames frames, BooleanSupplier wanted) throws IOException {
    byte[] buffer = new byte[(int) Math.min(spilled, LARGEST_BLOCK)];
    for (Extent first = extents.peek(); first != null; first = extents.peek()) {
      for (int done = 0; done < first.used; done += buffer.length) {
        if (!wanted.getAsBoolean()) {
          return;
        }
        int piece = Math.min(buffer.length, first.used - done);
        file.read(first.start + done, buffer, piece);
        frames.decode(buffer, piece);
      }
      spilled -= first.used;
      file.shrink(extents.remove(), 0);
      space.drainedFromFile();
    }
  }

  public void clear() {
    cutBackTo(0);
    while (!blocks.isEmpty()) {
      removeBlock();
    }
  }
}
