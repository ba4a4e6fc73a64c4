package dev.inturn.cli.config;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.cli.Fixture;
import dev.inturn.cli.text.CommandError;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class RefusalsTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          -j many touch ::: a => -j takes
          --timeout soon touch ::: a => --timeout takes
          --halt now,fail=0 touch ::: a => --halt takes
          --halt now touch ::: a => --halt takes
          -j0% touch ::: a => -j takes
          -N0 touch {} ::: a => {} stands for an input
          --pipe 'cat >{.}.gz' => {.} stands for an input
          --tmpdir missing touch ::: a => --tmpdir takes
          --gnu --filter 1 touch ::: a => --filter is not an option
          --gnu --jo 1 touch ::: a => --jo could be any of
          --job 1 touch ::: a => --job is not an option
          -S : --trc {}.out touch ::: a => shared file system
          -S -oProxyCommand=x touch ::: a => is no host
          -S user:secret@host touch ::: a => without a password
          -S host --load 1 touch ::: a => --load cannot be used with -S
          --recstart x touch ::: a => --recstart needs --pipe or --pipepart
          --pipepart cat => use --pipe
          --pipepart -N1 -a x cat => --pipepart cannot be used with -N
          --pipe --round-robin --retries 2 cat => --round-robin cannot be used with --retries
          --pipe --block -1 cat => --pipepart
          --pipe --plus 'cat >{##}' => --total-jobs
          --pipe --results r cat => DIR/{#}/
          --pipe --results r/{#} --resume cat => --resume needs --joblog
          --results r.csv touch ::: a => CSV
          --termseq TERM,soon touch ::: a => --termseq takes
          --trim both touch ::: a => --trim takes
          touch '{= if( =}' ::: a => is no valid Perl
          --resume touch ::: a => --resume needs --joblog
          --timeline t.png touch ::: a => .svg or .json
          --pipe touch ::: a => --pipe
          -u --group touch ::: a => -u cannot be used with --group
          touch {} '|' cat ::: a => --shell
          touch {2} ::: a => {2} is past
          -j => -j needs a value
          --gnu --results r --compress touch ::: a => --compress cannot be used
          --gnu touch '{= $_ = $Global::total_running =}' ::: a => $Global::total_running is a part of GNU
          --gnu touch '{= $_ = $job->{command} =}' ::: a => $job->{command} is a part of GNU
          --gnu --plus touch {hgrp} ::: a => no host groups
          --gnu --header 0 touch ::: a => --header takes
          --pipe --tee --retries 2 wc ::: -l => cannot be used with --retries
          --gnu --pipe --tee -n2 wc ::: -l => --tee cannot be used with -n
          --pipe --tee wc => needs inputs of its own
          --pipe --tee wc ::: -l -c -w => must run all 3 jobs at once
          --pipepart --tee wc ::: -l => needs a regular file
          --tty -S h vi ::: a => --tty cannot be used with -S
          -S h --onall --joblog l --resume touch ::: a => --onall cannot be used with --resume
          -S h --env _ touch ::: a => --record-env
          -k --shebang echo => must be the first option
          '--shebang echo | cat' script => single quotes
          --tag=x touch ::: a => --tag takes no value
          touch :::+ a => needs a source before it
          touch :::: => needs a file
          touch :::: - - => only one of the sources
          -N0 ::: a => -N needs a command
          --rpl x touch ::: a => a tag, a space and Perl code
          -I '' touch ::: a => one or more characters
          --nice much touch ::: a => --nice takes
          --process-slot-var 1x touch ::: a => the name of a variable
          -j 1.5 touch ::: a => -j takes
          --timeout 0% touch ::: a => a percentage above 0
          --window 0 touch ::: a => --window takes
          --joblog + touch ::: a => --joblog takes a file
          --results r --resume-failed touch ::: a => needs --joblog
          --header 2 touch ::: a => a colon
          --csv --colsep ab touch ::: a => one character
          --pipe => --pipe needs a command
          --pipe cat :::: a b => takes no other inputs
          --pipe --block 2G cat => from 1 to 1G
          --pipe -N0 cat => -N takes
          -S , touch ::: a => no host is named
          -S 0/h touch ::: a => is no host
          -S h --nonall touch ::: a => takes no inputs
          --gnu --profile none touch ::: a => --profile takes
          'touch a;' ::: a => would be run as a command
          echo '{=uq=}' ::: a => uq() needs a script
          --colsep , touch {2} ::: a => has no cell for {2}
          --max-chars 7 touch ::: a => too long
          --header : touch {b} ::: a,b 1,2 => add --csv
          --header : touch {id} ::: ID 1 ::: Id 2 => more than one column
          --header : touch {a} ::: a 1 ::: a 2 => two columns named a
          --results r/{} touch ::: ../a => could lead out of r/
          --joblog x --retry-failed --workdir {} => placeholders in --workdir
          """)
  void aBadCommandLineIsRefusedBeforeItsFirstJob(String arguments, String message) {
    assertThatThrownBy(() -> new Fixture(arguments).source().next(() -> {}))
        .isInstanceOf(CommandError.class)
        .hasMessageContaining(message);
  }
}
