package dev.inturn.engine.output;

import java.io.File;
import java.io.OutputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** What a builder has been told. A group keeps a copy. */
public final class OutputOptions implements Cloneable {
  public @Nullable OutputStream stdout;
  public @Nullable OutputStream stderr;
  public @Nullable Charset charset;
  public Label separators = Label.NONE;
  public boolean stderrLast;
  public boolean wholeJobs;
  public boolean lastAttemptOnly;
  public boolean passThrough;
  public boolean capture;
  public long memoryBudget = 16 << 20;
  public long jobBudget = Long.MAX_VALUE;
  public @Nullable File spillDirectory = new File(System.getProperty("java.io.tmpdir"));

  OutputOptions copy() {
    try {
      return (OutputOptions) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }
}
