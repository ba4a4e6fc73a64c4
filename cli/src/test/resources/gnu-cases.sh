# shellcheck shell=bash disable=SC1083,SC2016
# Each line runs under GNU parallel and under inturn. p is `parallel -k`, and prints the status.

# The words are a script.
p echo {} '|' tr a-z A-Z '>' {#}.out ';' cat {#}.out <list; p f <list; p 'echo a;' ::: 'true'
p 'for i in {1..{}}; do echo $i; done; echo $(({} * 2))' ::: 2; p /bin/echo -n x{}y ::: a 'b  c'; p no-such ::: a
p {} ::: 'echo a; exit 3'; p {1} {2} ::: 'echo -n' ::: 'a  b'; p '{} printenv A' ::: A=2; p ::: 'echo a' ::: 'b' 'c'; p -q echo '>' 'a  {}' ::: b
p 'bash -c "printf [%s] {}"' ::: 'a  b' 'c;d'; sh -c 'parallel -k "echo a\\\\tb {}" ::: 1; :'; PARALLEL_SHELL=/bin/sh p 'echo "a\tb"' ::: 1
p 'echo {}; echo e{} >&2; echo z' ::: 1 2 2>&1; p -j1 -t echo ::: a b 2>&1; p -v --tag echo ::: 'a b'; p --tag 'printf "x\r\ny\n"' ::: a
p --dry-run --tag 'gzip <{} >{/.}.gz' ::: "d/it's.txt"; p --dry-run -q echo 'a {}' a=b ::: 'b c'; p --dry-run -N0 echo ::: a

# Inputs
p echo [{}] <list; p -r echo [{}] <list; p echo [{3}] [{0}] {name} ::: $'a\nb\r'; p echo [{1}] {2} :::: empty ::: a; p echo x <empty
p -C ' ' --trim n echo [{2}] [{3}] ::: 'a  b' c; p --colsep '[[:space:]]+' echo {2} ::: 'a   b'; p --header : -C , echo {b} {A} ::: a,b 1,2,3 4
p --skip-first-line -E 4 echo {1}{2} :::: numbers ::: x; p -L2 echo x{}y <list; seq 3 | p -l echo; p -d , echo ::: a,b c; p -a list echo :::+ 1 2
p --arg-sep ,, --arg-file-sep // echo ::: ,, a b ,,+ 1 2 // list; p --shuf echo {} {#} ::: a a a; p --shuf echo <numbers | sort -n | cksum
p -j4 -m echo x{}y ::: {1..10}; p -j4 -X -n2 echo x{}y ::: {1..6}; p -j4 --xargs echo ::: {1..9}; p -j1 -s 20 -X echo x{}y ::: 1 2 3 'a b' 5; p -s 5 echo ::: abcdef
seq 30000 | p -j3 -X echo | awk '{ print NF, $1 }'; p -j1 -N2 'echo "a {} b"' ::: 1 2; p -N0 echo {} x ::: a b

# Placeholders
p --plus echo {+/} {+.} {+..} {+...} {..} {...} {/..} {/...} {##} {0#} ::: d/e/a.b.c.d a /a d.x/a .rc
p --plus echo {:-x} {:1} {:1:2} {#a} {##a.*b} {%c} {%%b.*} {/b/X} {//b/X} {/#a/X} {/%c/X} {^a} {^^b} {1+.} {2#a} ::: abbc '' ::: abc
p -j1 echo {= s/a/b/ =} '{=2 $_ = Q($_) . total_jobs() . seq() . $job->slot() . "@arg[1,2]" =}' ::: a ::: 'b c' d; p echo {#} '{= /b/ and skip() =}' ::: a b c
p echo '{=uq=}' ::: 'l*'; p --rpl '{x} s/a/b/' --rpl '{y(\d)} $_ .= $$1' echo {x} {y3} {1x} ::: a; p --tagstring '{= $_ = uc =}' echo ::: a
p -I @ echo @ {} {1} {.} ::: a.b; p -i -j1 echo {} ::: a; p --er ,, --bnr @@ --seqreplace N echo ,, @@ N {.} ::: d/a.b

# Jobs and statuses
p -j1 --wd 'd/{}' --nice 4 --process-slot-var S 'nice >out; echo $PARALLEL_SEQ $PARALLEL_JOBSLOT $S' ::: a 'b c'; p --load 1000 --memfree 1k --noswap echo ::: a
for when in now,fail=1 now,fail=2 soon,fail=30% now,success=2 now,done=2 now,done=50% now,fail=90% 1 -1; do p -j1 --halt $when 'echo {}; exit {}' ::: 7 0 5 0; done
p --halt now,fail=1 --timeout 0.2 sleep ::: 9; p -j2 --halt now,fail=1 ::: 'await up; echo b; exit 3' 'echo a; touch up; sleep 9'; p -j1 --retries 2 'echo {}; false' ::: a b
p -j1 --timeout 1000% sleep ::: 0.05 0.05 0.05 0.05 9; p --timeout 0.5 --termseq INT,2000,KILL,25 'trap "echo int; exit" INT; while :; do sleep 0.01; done; :' ::: a
PARALLEL='--tag -j1' p echo ::: a; PARALLEL='echo "x  y"' p ::: a; echo '--tagstring T' >"$PARALLEL_HOME/mine"; p -J mine --willcite --maxargs 2 --line-buf --argfile list --j 75% echo

# Results and logs
p --results r 'echo {}; echo e >&2' ::: a/b 'c\d' '' ::: 1; p --results h --header : echo ::: z 1 ::: a 2; p --res n -n2 echo ::: a b c; p --res z -N0 echo ::: a
p --results 'r/{}' echo ::: a d/e; p --results 'q/{#}/' --pipe -N200 wc -l <numbers; p --results s --files echo ::: a; p --results s --resume 'echo {} >>ran' ::: a b
p --joblog j.log exit ::: 0 1; p --joblog j.log --resume 'echo {}; exit' ::: 5 6 7; p --joblog j.log --retry-failed; cut -f1,7,9 j.log
echo notes >j.log; p -j1 --joblog j.log true ::: a; p --joblog +j.log true ::: b; cut -f1,2,9 j.log; parallel --files echo ::: a | xargs -I@ sh -c 'cat @; rm @'

# Streams
for size in 100 1k 1092 1091 3; do p --pipe --block $size wc -c <numbers | head -n 9; done; p --pipe -L7 --block 300 wc -l <numbers; p --pipe -L2 -N70 wc -l <numbers
for size in 100 -1 -2; do p -j2 --pipepart -a numbers --block $size wc -c; done; p -j2 --pipepart wc -c :::: numbers list empty; p --pipepart -a numbers --header 2 --block 500 'sed -n 1,3p'
printf '>a\n1>x\n>b\n2\n>c\n' >fa; p --pipe --recstart '>' -N1 'paste -s' <fa; p --pipepart -a fa --recstart '>' --recend '\n' --block 2 'paste -s'; p --pipe --recend '' --block 7 wc -c <fa; p --pipe --regexp --recstart '>[bc]' -N1 wc -c <fa
seq 10 | p -j3 --pipe --round-robin --header : -N2 paste -s; seq 6 | p --pipe --header '(.*\n){2}' -N2 paste -s; printf '\n\n' | p --pipe -r echo ran; seq 3 | p --cat 'wc -l <{}'; seq 3 | p --pipe --tag --skip-first-line 'cat; echo [{}]'
