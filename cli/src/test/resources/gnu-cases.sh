# shellcheck shell=bash disable=SC1083,SC1091,SC2034,SC2016
# Each case runs under GNU parallel and in GNU mode. A comment starts it, and names it.
# p is `parallel -k`, and prints the status.

# Operators among the words
p echo {} '|' tr a-z A-Z '>' {#}.out ';' cat {#}.out <list

# An exported function
p f <list

# An input after a semicolon
p 'echo a;' ::: 'true'

# Plain inputs are written in place
p 'for i in {1..{}}; do echo $i; done; echo $(({} * 2))' ::: 2

# A program with a path
p /bin/echo -n x{}y ::: a 'b  c'

# A missing program
p no-such ::: a

# The input is the script
p {} ::: 'echo a; exit 3'

# Inputs as the first words
p {1} {2} ::: 'echo -n' ::: 'a  b'

# An input as an assignment
p '{} printenv A' ::: A=2

# No command
p ::: 'echo a' ::: 'b' 'c'

# Quoted words
p -q echo '>' 'a  {}' ::: b

# A second shell
p 'bash -c "printf [%s] {}"' ::: 'a  b' 'c;d'

# The caller's shell
sh -c 'parallel -k "echo a\\\\tb {}" ::: 1; echo =$?'

# $PARALLEL_SHELL
PARALLEL_SHELL=/bin/sh p 'echo "a\tb"' ::: 1

# Standard error comes last
p 'echo {}; echo e{} >&2; echo z' ::: 1 2 2>&1

# -t
p -j1 -t echo ::: a b 2>&1

# -v with tags
p -v --tag echo ::: 'a b'

# A tag after a carriage return
p --tag 'printf "x\r\ny\n"' ::: a

# A dry run with tags
p --dry-run --tag 'gzip <{} >{/.}.gz' ::: "d/it's.txt"

# A dry run of quoted words
p --dry-run -q echo 'a {}' a=b ::: 'b c'

# A dry run without inputs
p --dry-run -N0 echo ::: a

# Blank lines are inputs
p echo [{}] <list

# -r
p -r echo [{}] <list

# Unknown placeholders
p echo [{3}] [{0}] {name} ::: $'a\nb\r'

# An empty source
p echo [{1}] {2} :::: empty ::: a

# No input
p echo x <empty

# Cells without trimming
p -C ' ' --trim n echo [{2}] [{3}] ::: 'a  b' c

# A class as the separator
p --colsep '[[:space:]]+' echo {2} ::: 'a   b'

# Rows of other lengths
p --header : -C , echo {b} {A} ::: a,b 1,2,3 4

# The first line and the end
p --skip-first-line -E 4 echo {1}{2} :::: numbers ::: x

# Continued lines
p -L2 echo x{}y <list

# -l
seq 3 | p -l echo

# A delimiter in a word
p -d , echo ::: a,b c

# Pairing after -a
p -a list echo :::+ 1 2

# Other separators
p --arg-sep ,, --arg-file-sep // echo ::: ,, a b ,,+ 1 2 // list

# Shuffled jobs are numbered in order
p --shuf echo {} {#} ::: a a a

# Shuffling loses nothing
p --shuf echo <numbers | sort -n | paste -s

# -m
p -j4 -m echo x{}y ::: {1..10}

# -X with a count
p -j4 -X -n2 echo x{}y ::: {1..6}

# --xargs
p -j4 --xargs echo ::: {1..9}

# -X with a length
p -j1 -s 20 -X echo x{}y ::: 1 2 3 'a b' 5

# An input that is too long
p -s 5 echo ::: abcdef

# A full line
seq 30000 | p -j3 -X echo | awk '{ print NF, $1 }'

# Repeating inside quotes
p -j1 -N2 'echo "a {} b"' ::: 1 2

# -N0
p -N0 echo {} x ::: a b

# More parts of a path
p --plus echo {+/} {+.} {+..} {+...} {..} {...} {/..} {/...} {##} {0#} ::: d/e/a.b.c.d a /a d.x/a .rc

# Expansions as in bash
p --plus echo {:-x} {:1} {:1:2} {#a} {##a.*b} {%c} {%%b.*} {/b/X} {//b/X} {/#a/X} {/%c/X} {^a} {^^b} {1+.} {2#a} ::: abbc '' ::: abc

# Perl functions
p -j1 echo {= s/a/b/ =} '{=2 $_ = Q($_) . total_jobs() . seq() . $job->slot() . "@arg[1,2]" =}' ::: a ::: 'b c' d

# skip()
p echo {#} '{= /b/ and skip() =}' ::: a b c

# uq()
p echo '{=uq=}' ::: 'l*'

# --rpl
p --rpl '{x} s/a/b/' --rpl '{y(\d)} $_ .= $$1' echo {x} {y3} {1x} ::: a

# Perl in a tag
p --tagstring '{= $_ = uc =}' echo ::: a

# -I
p -I @ echo @ {} {1} {.} ::: a.b

# -i
p -i -j1 echo {} ::: a

# Renamed placeholders
p --er ,, --bnr @@ --seqreplace N echo ,, @@ N {.} ::: d/a.b

# A job's surroundings
p -j1 --wd 'd/{}' --nice 4 --process-slot-var S 'nice >out; echo $PARALLEL_SEQ $PARALLEL_JOBSLOT $S' ::: a 'b c'

# Waiting for the machine
p --load 1000 --memfree 1k --noswap echo ::: a

# Halting
for when in now,fail=1 now,fail=2 soon,fail=30% now,success=2 now,done=2 now,done=50% now,fail=90% 1 -1; do p -j1 --halt $when 'echo {}; exit {}' ::: 7 0 5 0; done

# A time-out halts
p --halt now,fail=1 --timeout 0.2 sleep ::: 9

# A halt drops the output of ended jobs
p -j2 --halt now,fail=1 ::: 'await up; echo b; exit 3' 'echo a; touch up; sleep 9'

# Retries
p -j1 --retries 2 'echo {}; false' ::: a b

# A relative time-out
p -j1 --timeout 1000% sleep ::: 0.05 0.05 0.05 0.05 9

# The signals that end a job
p --timeout 0.5 --termseq INT,2000,KILL,25 'trap "echo int; exit" INT; while :; do sleep 0.01; done; :' ::: a

# Options in $PARALLEL
PARALLEL='--tag -j1' p echo ::: a

# A command in $PARALLEL
PARALLEL='echo "x  y"' p ::: a

# A profile and other spellings
echo '--tagstring T' >"$PARALLEL_HOME/mine"
p -J mine --willcite --maxargs 2 --line-buf --argfile list --j 75% echo

# Results
p --results r 'echo {}; echo e >&2' ::: a/b 'c\d' '' ::: 1

# Results by column
p --results h --header : echo ::: z 1 ::: a 2

# Results of a batch
p --res n -n2 echo ::: a b c

# Results without inputs
p --res z -N0 echo ::: a

# Results by a template
p --results 'r/{}' echo ::: a d/e

# Results of blocks
p --results 'q/{#}/' --pipe -N200 wc -l <numbers

# Resuming from results
p --results s --files echo ::: a
p --results s --resume 'echo {} >>ran' ::: a b

# Resuming from the log
p --joblog j.log exit ::: 0 1
p --joblog j.log --resume 'echo {}; exit' ::: 5 6 7
p --joblog j.log --retry-failed
cut -f1,7,9 j.log

# The log overwrites and appends
echo notes >j.log
p -j1 --joblog j.log true ::: a
p --joblog +j.log true ::: b
cut -f1,2,9 j.log

# --files
parallel --files echo ::: a | xargs -I@ sh -c 'cat @; rm @'; echo "=$?"

# Sizes of blocks
for size in 100 1k 1092 1091 3; do p --pipe --block $size wc -c <numbers | sed -n '1,9p;$p'; done

# Blocks of several lines
p --pipe -L7 --block 300 wc -l <numbers

# Records of several lines
p --pipe -L2 -N70 wc -l <numbers

# Sizes of parts
for size in 100 -1 -2; do p -j2 --pipepart -a numbers --block $size wc -c; done

# Parts of several files
p -j2 --pipepart wc -c :::: numbers list empty

# A header for each part
p --pipepart -a numbers --header 2 --block 500 'sed -n 1,3p'

# Records that start with a mark
printf '>a\n1>x\n>b\n2\n>c\n' >fa
p --pipe --recstart '>' -N1 'paste -s' <fa
p --pipepart -a fa --recstart '>' --recend '\n' --block 2 'paste -s'
p --pipe --recend '' --block 7 wc -c <fa
p --pipe --regexp --recstart '>[bc]' -N1 wc -c <fa

# Round robin with a header
seq 10 | p -j3 --pipe --round-robin --header : -N2 paste -s

# A header as a pattern
seq 6 | p --pipe --header '(.*\n){2}' -N2 paste -s

# Blank blocks
printf '\n\n' | p --pipe -r echo ran

# --cat
seq 3 | p --cat 'wc -l <{}'

# A tag and a placeholder under --pipe
seq 3 | p --pipe --tag --skip-first-line 'cat; echo [{}]'

# Several files after a paired separator
p echo ::::+ <(seq 2) <(seq 3)

# All sources are empty
p echo job :::: empty empty

# A separator at the end of the line
p echo ::: <list

# A record starts with a whole line
printf 'S\naS\nS\nSb\nS\nc\n' | p --pipe --regexp --recend '' --recstart '^S$' -N1 paste -s

# A record starts with a long match
printf 'a, S\nb\ncc, S\nd\ne, S\n' | p --pipe --regexp --recstart '.*, S' -N1 paste -s

# -L0
seq 2 | p -L0 echo x

# Placeholders for variables
p -j1 --plus echo {slot} {host} {0%} ::: a

# Choosing combinations
p --plus echo {choose_k} ::: a b c ::: a b c

# A column in Perl
p --header : echo '{=name=}' ::: id 1 ::: name a

# The first line of the version
parallel --version | sed -n 1p; echo "=$?"

# Counting cores
p --use-cores-instead-of-threads -X echo ::: {1..12}

# Counting sockets
p --use-sockets-instead-of-threads -X echo ::: {1..12}

# Compressing what nobody sees
p --compress echo ::: a

# Colours
p --ctag 'printf "x\r\ny"' ::: a b

# Every colour
p --ctagstring '{#}' echo ::: {1..40}

# $PARALLEL_ENV
PARALLEL_ENV=$'g() { echo $v "$1"; }\001v=x' p g ::: 'a  b'

# env_parallel
. /usr/bin/env_parallel.bash; d=out; a=(1 '2 3'); alias e='echo -n'; env_parallel -k 'e $d/{} ${a[1]}; f' ::: a 'b c'; echo "=$?"

# env_parallel with quoted words
. /usr/bin/env_parallel.bash; g() { echo "$d$1"; }; d=out; env_parallel -kq g ::: '>'; echo "=$?"

# --record-env
A=1 p --record-env; grep -x A "$PARALLEL_HOME/ignored_vars"

# --shebang
printf '%s\n' "#!$(type -P parallel) --shebang -kr echo '[{}]' '|' cat" a '' 'b c' >"../$1.sh"; chmod +x "../$1.sh"; "../$1.sh"; echo "=$?"

# --shebang-wrap
printf '%s\n' "#!$(type -P parallel) --shebang-wrap -k /bin/sh" 'echo "[$1]"' >"../$1.sh"; chmod +x "../$1.sh"; "../$1.sh" a b; "../$1.sh" <list; echo "=$?"

# --tty without a terminal
p --tty 'echo {%}' ::: a b

# A stream for every job
seq 100000 | p --pipe --tee --tag ::: 'wc -l' 'head -n 1' 'grep -c 7'

# Cells under --tee
p --pipe --tee -C , 'grep -c {1}{2}' ::: 1,0 2,5 <numbers

# A file for every job
p --pipepart --tee -a numbers wc {} ::: -l -c

# Every job on this machine
p --onall -S : --tag 'echo {#}; exit' ::: 3 4

# --tee appends no input
p --pipe --tee wc -l ::: a b <numbers

# --link undoes pairs
p --link echo ::: a b c :::+ 1 2

# Blank lines in a stream
printf 'a\n \n\n b\n ' | p --pipe -r od -c

# Lines count before record ends
p --pipe -L100 --block 9 --recend 1 wc -l <numbers

# No tags without grouping
p -j1 -u --tag echo ::: a

# -v under --results
p -v --results r echo ::: a

# A position before the number
p echo {0#} {1#} ::: a

# A number with zeros in a batch
p -j1 --plus -m echo {0#} ::: a b

# A missing input keeps its place among quoted words
p -q printf '[%s]' {2} x ::: a

# Text around a placeholder under -N0
p -N0 echo x{}y ::: a

# A renamed placeholder has no forms by position
p --er @ echo {1.} @ ::: a.b

# A tab in the name of a result
p --results r echo ::: $'a\tb'

# A prelude that sets the arguments
PARALLEL_ENV='set -- x y;' p echo ::: 'a b'

# Perl's literal braces and brackets
printf 'a\n{1}\n[2]\n' | p --pipe -N1 --regexp --recstart '^{|[[]' wc -c

# --nonall without a host
p --nonall --tag echo a

# A keyword among quoted words
p -q time f ::: a

# A large batch after a prelude
seq 3000 | PARALLEL_ENV='g() { echo $#; }' p -q -n 3000 g

# A logged tab in another shell
export PARALLEL_SHELL=/bin/sh; p --joblog j.log 'echo "a\tb" {}; false' ::: $'\\\'\tc'; p --joblog j.log --retry-failed

# The last end of input counts
p -E a --eof=b echo ::: a b c

# -l repeats no word
p -l2 echo x{}y ::: a b
