package dev.inturn.cli.options;

import static dev.inturn.cli.options.OptionDefinition.Completion.DIRECTORY;
import static dev.inturn.cli.options.OptionDefinition.Completion.FILE;
import static dev.inturn.cli.options.OptionDefinition.Completion.HOST;
import static dev.inturn.cli.options.OptionDefinition.Completion.VARIABLE;
import static dev.inturn.cli.options.OptionGroup.BATCHES;
import static dev.inturn.cli.options.OptionGroup.COMMAND;
import static dev.inturn.cli.options.OptionGroup.FAILURE;
import static dev.inturn.cli.options.OptionGroup.GENERAL;
import static dev.inturn.cli.options.OptionGroup.INPUTS;
import static dev.inturn.cli.options.OptionGroup.JOBS;
import static dev.inturn.cli.options.OptionGroup.LONG_RUNS;
import static dev.inturn.cli.options.OptionGroup.MACHINES;
import static dev.inturn.cli.options.OptionGroup.OUTPUT;
import static dev.inturn.cli.options.OptionGroup.STREAMS;

import org.jspecify.annotations.Nullable;

/**
 * Every option. The parser, the help, the man page, the completions and docs/options.md all come
 * from these definitions, and the {@code config} package gives each its effect.
 */
public enum Option {
  QUOTE(
      COMMAND
          .option("--quote -q")
          .overrides("--shell")
          .text(
              "pass the command's words as they are",
              "Passes the command's words to the program as they are, even if they look like shell syntax.")),
  SHELL(
      COMMAND
          .option("--shell")
          .own()
          .text(
              "join the command's words into a script",
              "Joins the command's words with spaces and runs them as a shell script.")),
  REPLACE(
      COMMAND
          .option("-I")
          .value("STR")
          .text(
              "use STR in place of {}",
              "Uses `STR` in place of `{}`. Then `{}`, `{1}` and braces that fit no placeholder are plain text.")),
  REPLACE_OPTIONAL(
      COMMAND
          .option("--replace -i")
          .optionalValue("STR", "(?s)[^-].*")
          .text(
              "the same as -I, with {} as the default",
              "The same as `-I`, with `{}` as the default. The next word is taken for `STR` unless it starts with a dash.")),
  EXTENSION_REPLACE(
      COMMAND
          .option("--extensionreplace --er")
          .value("STR")
          .text("use STR in place of {.}", "Uses `STR` in place of `{.}`.")),
  BASENAME_REPLACE(
      COMMAND
          .option("--basenamereplace --bnr")
          .value("STR")
          .text("use STR in place of {/}", "Uses `STR` in place of `{/}`.")),
  DIRNAME_REPLACE(
      COMMAND
          .option("--dirnamereplace --dnr")
          .value("STR")
          .text("use STR in place of {//}", "Uses `STR` in place of `{//}`.")),
  STEM_REPLACE(
      COMMAND
          .option("--basenameextensionreplace --bner")
          .value("STR")
          .text("use STR in place of {/.}", "Uses `STR` in place of `{/.}`.")),
  SEQUENCE_REPLACE(
      COMMAND
          .option("--seqreplace")
          .value("STR")
          .text("use STR in place of {#}", "Uses `STR` in place of `{#}`.")),
  SLOT_REPLACE(
      COMMAND
          .option("--slotreplace")
          .value("STR")
          .text("use STR in place of {%}", "Uses `STR` in place of `{%}`.")),
  PLUS(
      COMMAND
          .option("--plus")
          .text(
              "add placeholders such as {..} and {##}",
              "Adds more placeholders, such as `{..}` for a path without two extensions and `{##}` for the number of jobs.")),
  RPL(
      COMMAND
          .option("--rpl")
          .value("'TAG PERL'")
          .text(
              "define a placeholder in Perl",
              "Makes `TAG` stand for `{= PERL =}`. A part of `TAG` in parentheses is a regular expression, and `$$1` in `PERL` is what it matched.")),

  ARG_FILE(
      INPUTS
          .option("--arg-file -a --argfile")
          .value("FILE", FILE)
          .text(
              "read inputs from FILE",
              "Reads inputs from `FILE`, as `::::` does. `-` is standard input.")),
  NULL(
      INPUTS
          .option("--null -0")
          .text(
              "inputs end with NUL", "Ends each input at a NUL byte, and keeps every other byte.")),
  DELIMITER(
      INPUTS
          .option("--delimiter -d")
          .value("SEP")
          .overrides("--null")
          .text(
              "inputs end with SEP",
              "Ends each input at `SEP`, and keeps every other byte. Escapes such as `\\t` are expanded.")),
  LINK(
      INPUTS
          .option("--link --xapply")
          .text(
              "pair the sources, rather than combine them",
              "Takes one input from each source per job, and repeats the shorter sources.")),
  COLSEP(
      INPUTS
          .option("--colsep -C --col-sep")
          .value("SEP")
          .text(
              "split each input into cells",
              "Splits each input into cells at a character or a regular expression, and trims the cells. `{1}` is the first cell.")),
  CSV(
      INPUTS
          .option("--csv")
          .conflicts("--null --delimiter")
          .text(
              "read CSV",
              "Reads CSV, with quoted cells. The separator is a comma, that of `--colsep`, or that of a first line such as `sep=;`. Under `--pipe` and `--pipepart`, no block ends inside a quoted cell.")),
  HEADER(
      INPUTS
          .option("--header")
          .value("HEADER")
          .choices(":")
          .text(
              "':' if the first row names the columns",
              "With `:`, the first row of each source names its columns, as in `{name}`. When a stream is split, the header is repeated in every block, and it can also be a number of lines or a regular expression.")),
  SKIP_FIRST_LINE(
      INPUTS
          .option("--skip-first-line --skipfirstline")
          .text("drop the first line", "Drops the first line of the first source.")),
  NO_RUN_IF_EMPTY(
      INPUTS
          .option("--no-run-if-empty -r --norunifempty")
          .text("drop empty inputs", "Drops inputs that are empty or hold only white space.")),
  TRIM(
      INPUTS
          .option("--trim")
          .value("SIDES")
          .choices("n l r lr rl")
          .text(
              "trim white space: l, r, lr or n",
              "Trims white space from each input or cell: on the left (`l`), the right (`r`), both sides (`lr`) or neither (`n`).")),
  END_OF_INPUT(
      INPUTS
          .option("-E")
          .value("STR")
          .text(
              "end a source at the input STR", "Ends a source at the first input that is `STR`.")),
  END_OF_INPUT_OPTIONAL(
      INPUTS
          .option("--eof -e")
          .optionalValue("STR", "(?s)[^-].*")
          .text("the same as -E", "The same as `-E`. Without `STR` it does nothing.")),
  SHUFFLE(
      INPUTS
          .option("--shuf")
          .text(
              "run the jobs in random order",
              "Reads all inputs and shuffles them. Output comes in the shuffled order.")),
  ARG_SEP(
      INPUTS
          .option("--arg-sep --argsep")
          .value("STR")
          .text("use STR in place of :::", "Uses `STR` in place of `:::`.")),
  ARG_FILE_SEP(
      INPUTS
          .option("--arg-file-sep --argfilesep")
          .value("STR")
          .text("use STR in place of ::::", "Uses `STR` in place of `::::`.")),

  MAX_ARGS(
      BATCHES
          .option("--max-args -n --maxargs")
          .value("N")
          .text(
              "N inputs per job",
              "Gives each job `N` inputs. With 0, a job runs for each input without getting it.")),
  MAX_REPLACE_ARGS(
      BATCHES
          .option("--max-replace-args -N --maxreplaceargs")
          .value("N")
          .overrides("--max-args")
          .text(
              "the same, repeating the word around {}",
              "The same as `-n`, but the word around `{}` is repeated for each input. Under `--pipe`, either gives each job `N` records.")),
  LINES(
      BATCHES
          .option("-L")
          .value("N")
          .text(
              "N lines per job",
              "The same as `-N`, but a line that ends in a space continues on the next. Under `--pipe`, a record is `N` lines.")),
  LINES_OPTIONAL(
      BATCHES
          .option("--max-lines -l --maxlines")
          .optionalValue("N", "\\d+")
          .text(
              "the same as -L, with 1 as the default", "The same as `-L`, with 1 as the default.")),
  FILL(
      BATCHES
          .option("--xargs")
          .text(
              "as many inputs per job as fit",
              "Gives each job as many inputs as fit on a command line.")),
  FILL_EVENLY(
      BATCHES
          .option("-m")
          .text(
              "the same, shared among the slots",
              "The same as `--xargs`, but the last inputs are shared out so that every slot has a job.")),
  FILL_REPEATING(
      BATCHES
          .option("-X")
          .text(
              "as -m, repeating the word around {}",
              "The same as `-m`, but the word around `{}` is repeated for each input.")),
  MAX_CHARS(
      BATCHES
          .option("--max-chars -s --maxchars")
          .value("N")
          .text(
              "keep each command under N bytes",
              "Keeps each command shorter than `N` bytes. An input that cannot fit is an error. Without it, a job's arguments take at most 120 KB.")),

  PIPE(
      STREAMS
          .option("--pipe --spreadstdin")
          .conflicts("--shuf")
          .overrides("--colsep -X -m --xargs --link --trim -E --eof --max-chars")
          .text(
              "give each job a block of standard input",
              "Cuts standard input, or one file, into blocks of whole records, and gives each job a block as its standard input. A record is a line, or what `-0`, `-d`, `--recstart` or `--recend` says.")),
  PIPE_PART(
      STREAMS
          .option("--pipepart --pipe-part")
          .conflicts(
              "--max-args --max-replace-args -L --max-lines --round-robin --shuf -X -m --xargs")
          .overrides("--colsep --link --trim -E --eof --max-chars")
          .text(
              "the same for files after -a, and faster",
              "The same as `--pipe` for the files after `-a` or `::::`. It is faster, because each job reads its own part of the file.")),
  BLOCK(
      STREAMS
          .option("--block --block-size --blocksize")
          .value("SIZE")
          .needs("--pipe --pipepart")
          .text(
              "the size of a block",
              "Under `--pipe`, a block has at most `SIZE` bytes unless one record is longer; the default is `1M`. Under `--pipepart`, a block ends with the first record that passes `SIZE`, and a negative size such as `-2` means that many blocks per slot; the default is `-10`.")),
  RECORD_START(
      STREAMS
          .option("--recstart")
          .value("STR")
          .needs("--pipe --pipepart")
          .text(
              "what a record starts with",
              "Cuts only before `STR`. Add `--recend '\\n'` if it must be at the start of a line.")),
  RECORD_END(
      STREAMS
          .option("--recend")
          .value("STR")
          .needs("--pipe --pipepart")
          .text(
              "what a record ends with",
              "Cuts only after `STR`. If it is empty, a block can end anywhere.")),
  REGEXP(
      STREAMS
          .option("--regexp --regex")
          .needs("--pipe --pipepart")
          .text(
              "those two are regular expressions",
              "Reads `--recstart` and `--recend` as regular expressions.")),
  ROUND_ROBIN(
      STREAMS
          .option("--round-robin --roundrobin --round")
          .needs("--pipe")
          .conflicts("--retries --resume --resume-failed --memfree --window")
          .text(
              "deal the blocks to one job per slot",
              "Starts one job per slot, and deals the blocks to these jobs in turn.")),
  TEE(
      STREAMS
          .option("--tee")
          .needs("--pipe --pipepart")
          .conflicts("--round-robin --cat")
          .text(
              "give each job the whole stream",
              "Gives each job all of standard input under `--pipe`, or all of the first file under `--pipepart`. The other sources are the inputs, as usual. Under `--pipe` all jobs run at once, so none can be retried or resumed.")),
  CAT(
      STREAMS
          .option("--cat --fifo")
          .conflicts("--resume --resume-failed --round-robin")
          .text(
              "as --pipe, with the block in the file {}",
              "The same as `--pipe`, but each block is in a temporary file, and `{}` is its name.")),

  JOBS_AT_ONCE(
      JOBS.option("--jobs -j -P --max-procs --maxprocs")
          .value("N")
          .text(
              "jobs at once: N, N%, +N, -N or 0",
              "Sets the number of slots: `N`, `N%` of the cores, the cores `+N` or `-N`, `0` for up to 8,192, or a file that holds one of these. The default is one per core. With `-S` it holds for each host.")),
  DELAY(
      JOBS.option("--delay")
          .value("TIME")
          .text("the least time between starts", "Leaves at least `TIME` between two starts.")),
  WINDOW(
      JOBS.option("--window")
          .value("N")
          .own()
          .text(
              "the most jobs not yet printed",
              "Sets the most jobs that have been read but not yet printed. The default is 100,000.")),
  WORKDIR(
      JOBS.option("--workdir --wd --work-dir")
          .value("DIR", DIRECTORY)
          .text(
              "run each job in DIR",
              "Runs each job in `DIR`, which may hold placeholders and is created if it is missing. `...` is a new directory that is removed afterwards. On another host, `.` is the same place under the home directory.")),
  NICE(
      JOBS.option("--nice")
          .value("N")
          .text("run the jobs at niceness N", "Runs the jobs at niceness `N`.")),
  LOAD(
      JOBS.option("--load")
          .value("N")
          .conflicts("--sshlogin --sshloginfile --slurm")
          .text(
              "wait while N processes are running",
              "Starts a job only while fewer than `N` processes are running or ready to run: on this machine, or in the container if its processors are limited. `N` has the forms of `-j`.")),
  MEMFREE(
      JOBS.option("--memfree")
          .value("SIZE")
          .conflicts("--sshlogin --sshloginfile --slurm")
          .text(
              "wait until SIZE of memory is free",
              "Starts a job only while `SIZE` of memory is free, on this machine and within the limit of its container. Below half of that, the youngest of several jobs is ended and runs again later.")),
  NO_SWAP(
      JOBS.option("--noswap")
          .conflicts("--sshlogin --sshloginfile --slurm")
          .text(
              "wait while the machine swaps",
              "Starts no job while the machine is swapping both in and out.")),
  SLOT_VARIABLE(
      JOBS.option("--process-slot-var --processslotvar")
          .value("NAME", VARIABLE)
          .text(
              "put the slot, from 0, into NAME",
              "Sets the variable `NAME` to the job's slot, counted from 0.")),

  TTY(
      JOBS.option("--tty")
          .conflicts("--pipe --pipepart --sshlogin --sshloginfile --slurm")
          .text(
              "let the jobs use the terminal",
              "Gives each job the terminal, for programs such as editors. Unless you say otherwise, it also means `-j1` and `-u`.")),
  PHYSICAL_CORES(
      JOBS.option("--use-cores-instead-of-threads --usecoresinsteadofthreads")
          .text(
              "count cores, not hardware threads",
              "In GNU mode, `-j` counts the hardware threads of one core as one.")),
  SOCKETS(
      JOBS.option(
              "--use-sockets-instead-of-threads --usesocketsinsteadofthreads --use-cpus-instead-of-cores --usecpusinsteadofcores")
          .text(
              "count processor sockets",
              "In GNU mode, `-j` counts all cores of one processor as one.")),
  TIMEOUT(
      FAILURE
          .option("--timeout")
          .value("TIME")
          .text(
              "end an attempt after TIME, or N%",
              "Ends an attempt after `TIME`. `N%` is relative to the median time of the successful jobs, once there are three. Time under Ctrl-Z does not count, and neither does a wait of 10 ms or more for a slow reader of the output.")),
  RETRIES(
      FAILURE
          .option("--retries")
          .value("N")
          .text(
              "attempts per job",
              "Tries each job up to `N` times, or without limit if `N` is 0. Except under `-u`, only the last attempt is printed, so output appears when a job has ended.")),
  HALT(
      FAILURE
          .option("--halt --halt-on-error --haltonerror")
          .value("WHEN")
          .choices("never soon,fail=1 now,fail=1 now,success=1 now,done=1")
          .text(
              "end the run early, as in now,fail=1",
              "Ends the run early. `soon` starts no more jobs, and `now` also ends the running ones. It is followed by `fail=N`, `success=N` or `done=N`, as in `now,fail=1`. `N%` is a share of all jobs. The default is `never`.")),
  TERMSEQ(
      FAILURE
          .option("--termseq --term-seq")
          .value("STEPS")
          .text(
              "how to end a job, as in INT,500,KILL",
              "Lists the signals that end a job, each followed by the milliseconds to wait. KILL always comes last. The default is `TERM,1000,KILL`.")),

  TAG(
      OUTPUT
          .option("--tag")
          .text(
              "start each line with the inputs",
              "Starts each line of output with the job's inputs and a tab.")),
  TAGSTRING(
      OUTPUT
          .option("--tagstring --tag-string")
          .value("STR")
          .text(
              "start each line with STR",
              "Starts each line with `STR` and a tab. Placeholders and escapes such as `\\t` are expanded.")),
  COLOUR_TAG(
      OUTPUT
          .option("--ctag")
          .text(
              "as --tag, with a colour for each job",
              "The same as `--tag`, but the lines of each job get a colour, even in a file. A last line without a newline gets one.")),
  COLOUR_TAGSTRING(
      OUTPUT
          .option("--ctagstring --ctag-string")
          .value("STR")
          .text(
              "as --tagstring, with colours",
              "The same as `--tagstring`, with the colours of `--ctag`.")),
  SEPARATOR(
      OUTPUT
          .option("--separator")
          .value("STR")
          .own()
          .text(
              "print STR between jobs",
              "Prints `STR` and a newline between the jobs that print on standard output.")),
  GROUP(
      OUTPUT
          .option("--group")
          .text(
              "whole jobs, with standard error last",
              "Prints each job once it has ended, with its standard error after its standard output.")),
  UNORDERED(
      OUTPUT
          .option("--unordered")
          .own()
          .conflicts("--keep-order")
          .text(
              "whole jobs, as they finish",
              "Prints whole jobs in the order in which they finish.")),
  UNGROUP(
      OUTPUT
          .option("--ungroup -u")
          .overrides("--group --separator")
          .text(
              "all output at once, mixed",
              "Prints everything at once, so the output of jobs is mixed.")),
  LINE_BUFFER(
      OUTPUT
          .option("--line-buffer --lb --linebuffer --line-buffered --linebuffered")
          .text(
              "keep standard error in its place",
              "Keeps a job's standard error in its place among its standard output. This is the default outside GNU mode.")),
  RESULTS(
      OUTPUT
          .option("--results --result --res")
          .value("DIR", DIRECTORY)
          .text(
              "save the output in files under DIR",
              "Saves each job's output in files under `DIR`, and does not print it.")),
  FILES(
      OUTPUT
          .option("--files --output-as-files --outputasfiles")
          .text(
              "print the name of a file with the output",
              "Saves each job's standard output in a temporary file, or under `--results`, and prints the file's name.")),
  TMPDIR(
      OUTPUT
          .option("--tmpdir --tempdir")
          .value("DIR", DIRECTORY)
          .text(
              "where waiting output goes",
              "Sets where waiting output goes once it exceeds 16 MB. The default is `$TMPDIR`, or `/tmp`. If there is no room, later jobs pause until their turn.")),
  DRY_RUN(
      OUTPUT
          .option("--dry-run --dryrun --dr")
          .text(
              "print the commands, and run nothing",
              "Prints the commands and runs nothing. Outside GNU mode you can pipe them to bash, if the jobs need neither standard input, `--nice` nor the variables that inturn sets.")),
  VERBOSE(
      OUTPUT
          .option("--verbose -t")
          .text(
              "print each command on standard error",
              "Prints each command on standard error, before its output.")),
  ECHO(
      OUTPUT
          .option("-v")
          .text(
              "print each command on standard output",
              "Prints each command on standard output, before its output.")),
  SILENT(
      OUTPUT
          .option("--silent")
          .overrides("-v")
          .text("print no commands", "Prints no commands, which is the default.")),

  ETA(
      LONG_RUNS
          .option("--eta")
          .text(
              "show counts and the time left",
              "Shows the jobs that are done, running and failed, the rate, and the time left.")),
  BAR(LONG_RUNS.option("--bar").text("the same, with a bar", "The same as `--eta`, with a bar.")),
  PROGRESS(
      LONG_RUNS
          .option("--progress")
          .text(
              "the same, with a line per active job",
              "The same as `--eta`, with a line per active job, which shows the job that holds up the output.")),
  TOTAL_JOBS(
      LONG_RUNS
          .option("--total-jobs --totaljobs --total")
          .value("N")
          .text(
              "assume N jobs in all",
              "Assumes that there are `N` jobs, so that inturn need not read ahead to count them.")),
  JOBLOG(
      LONG_RUNS
          .option("--joblog --jl")
          .value("FILE", FILE)
          .text(
              "record each job in FILE",
              "Records each job in `FILE` once its output has been written. `+FILE` appends, and `-` is standard output.")),
  RESUME(
      LONG_RUNS
          .option("--resume")
          .text(
              "skip the jobs that are recorded",
              "Skips the jobs in the job log, failed ones too. Without a log, it skips those that `--results` holds.")),
  RESUME_FAILED(
      LONG_RUNS
          .option("--resume-failed --resumefailed")
          .text(
              "skip the jobs that have succeeded",
              "Skips the jobs that the job log records as successful.")),
  RETRY_FAILED(
      LONG_RUNS
          .option("--retry-failed --retryfailed")
          .conflicts("--nonall --results")
          .text(
              "run the log's failed commands again",
              "Runs the commands that failed according to the job log. The command and the inputs on the command line are ignored.")),
  TIMELINE(
      LONG_RUNS
          .option("--timeline")
          .value("FILE", FILE)
          .own()
          .text(
              "draw the run, as .svg or .json",
              "Draws the run in an `.svg` file, or writes a `.json` trace for Perfetto.")),

  SSHLOGIN(
      MACHINES
          .option("--sshlogin -S")
          .value("HOSTS", HOST)
          .conflicts("--slurm")
          .text(
              "run jobs on HOSTS, through ssh",
              "Runs the jobs on these hosts, separated by commas. A host is `name`, `user@name:port`, `ssh://user@name:port` or `ssh -i key name`. `4/name` says that it has four cores, and `:` is this machine.")),
  SSHLOGIN_FILE(
      MACHINES
          .option("--sshloginfile --slf")
          .value("FILE", FILE)
          .conflicts("--slurm")
          .text(
              "read the hosts from FILE",
              "Reads a host from each line of `FILE` that is not blank. `#` starts a comment, and `name slots=4` is `4/name`. `..` is `~/.parallel/sshloginfile`.")),
  SSH(
      MACHINES
          .option("--ssh")
          .value("COMMAND")
          .text(
              "use COMMAND in place of ssh",
              "Connects with `COMMAND`. The default is `$PARALLEL_SSH`, or `ssh`.")),
  SSH_DELAY(
      MACHINES
          .option("--sshdelay --ssh-delay")
          .value("TIME")
          .text(
              "the time between connections",
              "Leaves `TIME` between the starts of two connections.")),
  ENV(
      MACHINES
          .option("--env")
          .value("NAMES", VARIABLE)
          .text(
              "send these variables to the hosts",
              "Sends these variables, separated by commas, to the hosts. `_` stands for all that `--record-env` has not recorded. Exported bash functions are always sent.")),
  NONALL(
      MACHINES
          .option("--nonall")
          .conflicts("--pipe --pipepart --cat --resume --resume-failed")
          .text(
              "run the command once on each host",
              "Runs the command once on each host, without inputs. `--tag` then shows the host.")),
  ONALL(
      MACHINES
          .option("--onall")
          .conflicts("--nonall --pipe --pipepart --resume --resume-failed --retry-failed --results")
          .text(
              "run every job on each host",
              "Runs every job on each host, one at a time per host, and prints host by host. `-j` is the number of hosts at once, `--tag` shows the host, and the status counts the hosts on which a job failed.")),
  FILTER_HOSTS(
      MACHINES
          .option("--filter-hosts --filterhosts --filter-host")
          .text(
              "leave out hosts that are down",
              "Under `--nonall` and `--onall`, leaves out the hosts that cannot be reached at the start. Other runs always do.")),
  SLURM(
      MACHINES
          .option("--slurm")
          .own()
          .text(
              "run jobs as steps of a Slurm allocation",
              "Runs each job as a step of the current Slurm allocation.")),

  GNU(
      GENERAL
          .option("--gnu")
          .text(
              "behave as GNU parallel does",
              "Turns on GNU mode, as starting inturn through a link named `parallel` does.")),
  PROFILE(
      GENERAL
          .option("--profile -J")
          .value("NAME", FILE)
          .needs("--gnu")
          .text(
              "read options from ~/.parallel/NAME",
              "Reads options from the file `NAME`, or from `~/.parallel/NAME`, in place of `~/.parallel/config`.")),
  PLAIN(
      GENERAL
          .option("--plain")
          .text(
              "ignore $PARALLEL and its files",
              "Ignores `$PARALLEL` and the files of options that GNU mode reads.")),
  SHEBANG(
      GENERAL
          .option("--shebang --hashbang")
          .text(
              "take a script's lines as inputs",
              "For a file that starts with `#!/usr/bin/inturn --shebang OPTIONS COMMAND`. Its other lines are the inputs. It must be the first option.")),
  SHEBANG_WRAP(
      GENERAL
          .option("--shebang-wrap --shebangwrap")
          .text(
              "run a script once per input",
              "For a script that starts with `#!/usr/bin/inturn --shebang-wrap OPTIONS INTERPRETER`. The script runs once for each of its arguments, or for each line of standard input. It must be the first option.")),
  RECORD_ENV(
      GENERAL
          .option("--record-env --recordenv")
          .text(
              "note the variables that --env _ omits",
              "Writes the names of all variables to `~/.parallel/ignored_vars`, for `--env _`.")),
  CITATION(
      GENERAL
          .option("--citation --bibtex")
          .text(
              "say that nothing needs citing",
              "Says that inturn asks for no citation, and exits with 0.")),
  COMPRESS(
      GENERAL
          .option("--compress")
          .text(
              "ignored: nothing is compressed",
              "Ignored: inturn compresses no files. GNU mode refuses it with `--results` and `--files`, where that would show.")),
  KEEP_ORDER(
      GENERAL
          .option("--keep-order -k --keeporder")
          .text("ignored: this is already the default", "Ignored: this is already the default.")),
  IGNORED(
      GENERAL
          .option(
              "--will-cite --willcite --nn --nonotice --no-notice --no-keep-order --nokeeporder --nok --no-k"
                  + " --controlmaster -M --exit -x")
          .text(
              "ignored, as are a few more",
              "Ignored, so that scripts for GNU parallel can keep them.")),
  NUMBER_OF_CORES(
      GENERAL
          .option(
              "--number-of-cores --numberofcores --number-of-threads --numberofthreads --number-of-cpus --numberofcpus")
          .text(
              "print the number of cores",
              "Prints the number of cores that inturn can use, counting each hardware thread as one. In GNU mode only `--number-of-threads` counts them so.")),
  MIN_VERSION(
      GENERAL
          .option("--minversion --min-version")
          .value("DATE")
          .text(
              "fail if DATE is after 20221122",
              "Prints the version of GNU parallel that GNU mode follows, and fails if `DATE` is later.")),
  HELP(GENERAL.option("--help -h").text("print this help", "Prints a summary of the options.")),
  VERSION(GENERAL.option("--version -V").text("print the version", "Prints the version."));

  /** All that is known about it. */
  @SuppressWarnings("ImmutableEnumChecker") // Nothing changes it after this class is initialized.
  public final OptionDefinition definition;

  Option(OptionDefinition definition) {
    this.definition = definition;
  }

  /** Returns the option with exactly this spelling, if there is one. */
  public static @Nullable Option spelled(String name) {
    for (Option option : values()) {
      if (option.definition.spellings.contains(name)) {
        return option;
      }
    }
    return null;
  }

  /** Returns the main spelling. */
  @Override
  public String toString() {
    return definition.spellings.getFirst();
  }
}
