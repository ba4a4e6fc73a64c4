package dev.inturn.io;

import java.io.File;
import java.io.OutputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** What a builder has been told. A group reads it only while it opens. */
final class Options {
  @Nullable OutputStream stdout;
  @Nullable OutputStream stderr;
  @Nullable Charset charset;
  Tag separators = Tag.NONE;
  boolean stderrLast;
  boolean wholeJobs;
  boolean lastAttemptOnly;
  boolean passThrough;
  boolean capture;
  long memoryBudget = 16 << 20;
  long jobBudget = Long.MAX_VALUE;
  @Nullable File spillDirectory = new File(System.getProperty("java.io.tmpdir"));
}
