package dev.inturn.cli.config;

/**
 * What a run can do differently, where that is a matter of yes or no. Each rule is a row of the
 * table "What GNU mode changes" in docs/gnu-parallel.md. The table's other rows are values of the
 * records in this package.
 */
public enum Rule {
  /** A placeholder whose cell a row lacks is empty, rather than an error. */
  MISSING_CELL_IS_EMPTY,
  /** Under {@code -N0}, tags and paths get no input either. */
  ZERO_ARGUMENTS_HIDE_THE_INPUT,
  /** {@code -t} prints when the job starts, rather than in its turn. */
  VERBOSE_PRINTS_AT_THE_START,
  TAG_FOLLOWS_CARRIAGE_RETURN,

  /** {@code -v} prints into the job's file, if it has one. */
  ECHO_IS_SAVED_WITH_THE_OUTPUT,

  /** Under {@code --tee}, a command without a placeholder gets no input appended. */
  TEE_APPENDS_NO_INPUT,

  /** A dry run prints the commands with their tags, rather than lines that are fit for bash. */
  DRY_RUN_PRINTS_BARE_COMMANDS,
  /** A command's text, in a dry run and in the job log, leaves out its working directory. */
  TEXT_OMITS_THE_DIRECTORY,
  /** A job gets GNU parallel's further variables, such as {@code $PARALLEL_PID}. */
  JOBS_GET_MORE_VARIABLES,
  HALT_DROPS_THE_OUTPUT_OF_ENDED_JOBS,
  /** After a halt at a count of 2 or more, the status is the number of failed jobs. */
  HALT_AT_A_COUNT_GIVES_THE_FAILURES,
  HALT_BY_TIME_OUT_GIVES_255,
  SKIPPED_JOB_COUNTS_AS_FAILED,
  /** Failed jobs are named on standard error only if one has halted the run. */
  FAILURES_ARE_NAMED_ONLY_AT_A_HALT,
  HUP_LETS_JOBS_FINISH,
  /**
   * A resumed run knows a job by its number alone, so the log can have the job's slot filled in.
   */
  RESUME_MATCHES_BY_NUMBER,
  /** A job log overwrites any file, needs no header, and can be appended to by several runs. */
  JOB_LOG_TAKES_ANY_FILE,
  /** A name under {@code --results} has its tabs escaped, and gets no hash if it is too long. */
  RESULT_NAMES_ARE_CUT_AND_ESCAPE_TABS,
  BLOCKS_MAY_SHARE_RESULT_FILES
}
