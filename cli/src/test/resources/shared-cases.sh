# shellcheck shell=bash disable=SC1083,SC2016
# Each case runs under GNU parallel and under inturn in its normal mode. A comment starts it, and names it.

# Every combination
p echo ::: a 'b  c' '' ::: 1 2

# Parts of a path
p echo {.} {/} {//} {/.} {#} ::: a/b.c.d /x.y/z .rc a/ /

# Positions
p echo {2/.}-{1}-{-1} ::: a b ::: x/y.z

# Linked sources
p --link echo ::: a b c ::: 1 2

# Paired sources
p echo ::: a b c :::+ 1 2 ::: x y

# Two files
p -a list echo {2} {1} :::: list

# Another placeholder
p -I @ --jobs=2 'echo @ | tr a-z A-Z' <list

# Quoted words
p -q printf '%s|%s\n' '>' <list

# A delimiter
p -d , echo <<<a,b

# NUL as the delimiter
p -0 echo < <(printf 'a\nb\0c\0')

# Two inputs per job
p -n2 -P 50% echo ::: a b c

# Positions in a batch
p -N2 echo {2}-{1} ::: a b c

# A batch inside a word
p -n2 printf [%s] x{}y ::: a b c

# A repeated word
p -N2 printf [%s] o/{/.}.o ::: d/a.c b.c c.c

# A repeated word in a script
p -N2 'printf [%s] x{}y {1}' ::: a b ::: c

# -I turns the positions off
p -I @ echo @ {1} {1.} {#} ::: a.b

# A header with tabs
p --header : printf [%s] {b} {1} < <(printf 'a\tb\nx y\t 2\n')

# -X repeats the word
p -j1 -X echo 'x{}y' ::: a b c

# The slot
p -j1 echo {%} ::: a b

# Tags
p --tag 'seq 2; : {}' ::: a ::: 'b c'

# A tag of one's own
p --tagstring '{#}\t{.}' seq {.} ::: 1.x 2.y

# A dry run
p --dry-run 'gzip -c {} > {.}.gz' ::: a.txt "it's"

# Inputs as commands
p ::: 'echo a' 'exit 3' 'kill -9 $$'

# A gentle halt
p -j1 --halt soon,fail=1 'echo {}; exit {}' ::: 0 3 0

# A halt on success
p -j1 --halt now,success=1 'echo {}; exit {}' ::: 2 0 4

# A time-out
p --timeout 1 sleep ::: 300

# No newline at the end
p 'printf {}' ::: a b

# Cells are trimmed
p --colsep , echo [{2}] [{}] <<<'a, b '

# Named columns
p --colsep '\t' --header : echo {b} {a.} < <(printf 'a\tb\nx.y\t2\n')

# A header for each source
p --header : echo {b}{a} ::: a 1 2 ::: b 3

# Records per block
p --pipe -N2 wc -l < <(seq 5)

# A header for each block
p --pipe --header : -N2 cat < <(seq 4)

# Blocks by size
p --pipe --block 1k cat < <(seq 1000)

# A function
p f ::: a b

# Cleaning the inputs
p -r --trim lr -E stop echo [{}] ::: ' a ' '' stop b

# Continued lines
p --skip-first-line -L2 echo x{}y < <(printf 'h\na \nb\nc\nd\n')

# Other separators
p --argsep ,, --argfilesep // echo ::: ,, a // list

# -m shares the inputs
p -j2 -m echo x{}y ::: 1 2 3

# A limit on the length
p --xargs -s 12 echo ::: 1 2 3 4 5 6 7

# More placeholders
p --plus echo {+/} {+.} {+..} {..} {/..} {...} {##} {%.c} ::: d/a.b.c x

# Perl code
p echo '{= s/a/b/; $_ .= total_jobs() . $arg[2] =}' '{=2 $_ = Q(qq( $_)) =}' ::: a ::: 1 2

# A job's surroundings
p -j1 --nice 3 --wd 'd/{}' 'basename $PWD; nice; echo $PARALLEL_SEQ $PARALLEL_JOBSLOT' ::: a b

# A halt at a percentage
p -j1 --halt soon,fail=50% 'echo {}; exit {}' ::: 3 0 4 5

# Parts of a file
p --pipepart -a list --block 1 --header 0 cat

# The start of a record
p --pipe --recstart '>' -N1 'wc -c' <<<'>a>bb>c'

# Round robin
p -j2 --pipe --round-robin --header 1 -N1 'paste -s' < <(seq 6)
