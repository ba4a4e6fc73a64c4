package dev.inturn.cli.options;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every option, with its spellings. A spelling that ends in {@code =} takes a value. */
public enum Option {
  JOBS("--jobs=", "-j=", "-P=", "--max-procs="),
  DELAY("--delay="),
  MAX_ARGS("--max-args=", "-n="),
  MAX_REPLACE_ARGS("--max-replace-args=", "-N="),
  FILL("-X"),
  WINDOW("--window="),
  ARG_FILE("--arg-file=", "-a="),
  NULL("--null", "-0"),
  DELIMITER("--delimiter=", "-d="),
  LINK("--link", "--xapply"),
  REPLACE("-I="),
  SHELL("--shell"),
  QUOTE("--quote", "-q"),
  TAG("--tag"),
  TAGSTRING("--tagstring=", "--tag-string="),
  SEPARATOR("--separator="),
  GROUP("--group"),
  UNORDERED("--unordered"),
  UNGROUP("--ungroup", "-u"),
  TMPDIR("--tmpdir=", "--tempdir="),
  DRY_RUN("--dry-run", "--dryrun"),
  VERBOSE("--verbose", "-t"),
  TIMEOUT("--timeout="),
  RETRIES("--retries="),
  HALT("--halt=", "--halt-on-error="),
  COLSEP("--colsep=", "-C=", "--col-sep="),
  CSV("--csv"),
  HEADER("--header="),
  PIPE("--pipe", "--spreadstdin"),
  BLOCK("--block=", "--block-size=", "--blocksize="),
  BAR("--bar"),
  ETA("--eta"),
  PROGRESS("--progress"),
  JOBLOG("--joblog=", "--jl="),
  RESUME("--resume"),
  RESUME_FAILED("--resume-failed", "--resumefailed"),
  TIMELINE("--timeline="),
  SLURM("--slurm"),
  KEEP_ORDER("--keep-order", "-k", "--keeporder"),
  LINE_BUFFER("--line-buffer", "--lb", "--linebuffer", "--line-buffered"),
  WILL_CITE("--will-cite", "--no-notice"),
  HELP("--help", "-h"),
  VERSION("--version", "-V");

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable
  private final List<String> spellings;

  Option(String... spellings) {
    this.spellings = List.of(spellings);
  }

  /** Returns the option with this spelling, if there is one. */
  static @Nullable Option spelled(String name) {
    for (Option option : values()) {
      if (option.spellings.contains(option.takesValue() ? name + "=" : name)) {
        return option;
      }
    }
    return null;
  }

  boolean takesValue() {
    return spellings.getFirst().endsWith("=");
  }

  /** Returns the main spelling. */
  @Override
  public String toString() {
    return spellings.getFirst().replace("=", "");
  }
}
