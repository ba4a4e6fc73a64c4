package dev.inturn.cli;

import dev.inturn.cli.text.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Makes random command lines for GNU parallel, whose results do not depend on timing. */
final class CommandLines {
  /** Makes the files that the command lines read. */
  static final String FILES =
      """
        printf 'a b\\n\\nd/e.f.g\\n x \\nc\\n' >list; seq 12 >numbers; : >empty; printf 'id,name\\n1,a b\\n2,\\n3,x.y,z\\n' >table
        printf 'id\\tname\\n1\\t a\\n2\\tb.c\\n' >tabs; printf 'a\\0b c\\0\\0d\\n' >nul; printf 'x\\n>a\\n1>2\\n>b\\n\\n>c' >records
        """;

  private static final String WORDS =
      "a§b.c§'a b'§''§' x '§d/e.tar.gz§/§.rc§4§-x§\"it's\"§'$a*'§a,b§'1 , 2'§é";
  private static final String PLACEHOLDERS =
      "{}§{}§{.}§{/}§{//}§{/.}§{#}§{1}§{2}§{-1}§{3.}§{1/}§x{}y§-{2}-§{id}§{name.}§@§{..}§{+.}§{+/}§{##}§{0#}§{:1}§{:-z}§{%.c}§{/a/b}§'{= $_ = uc =}'§'{=2 s/a/b/ =}'§'{= $_ = seq() =}'§{x}§word";

  /** Each row is a set of alternatives. */
  private static final List<String> ANYWHERE =
      List.of(
          "--tag§--ctag§--tagstring '{#}:'§--tagstring {1.}§--ctagstring T",
          "-v§--silent§-v --silent§-t",
          "--dry-run",
          "--group§--line-buffer§--lb --group§-u -j1§--tty -j1",
          "--retries 2§--timeout 60§--delay 0.001§--termseq INT,9",
          "--nice 3§--load 1000§--memfree 1k§--noswap§--process-slot-var S§--env A§--sshdelay 0.1",
          "--joblog j.log§--joblog +j.log§--joblog j.log --resume§--joblog j.log --resume-failed",
          "--results r§--results 'r/{#}'§--results 'r/{#}/' --files",
          "--wd w§--wd 'w/{#}'§--wd .§--tmpdir .",
          "--halt soon,fail=1 -j1§--halt now,success=2 -j1§--halt now,done=50% -j1§--halt never",
          "--plus",
          "--plus§--rpl '{x} s/a/b/'",
          "-I @§-i§--er @§--bnr @§--dnr @§--bner @§--seqreplace @",
          "-q",
          "-r",
          "--skip-first-line",
          "--eta§--bar§--progress§--total-jobs 7",
          "--plain§--will-cite§-x§--compress§-M§--filter-hosts§-S :§-S 2/:§--use-cores-instead-of-threads");

  private static final List<String> FOR_LISTS =
      List.of(
          "-0§-d ,§-d '\\n'§-d ab",
          "--link",
          "-C ,§-C ' '§-C '\\t'§-C '[,.]'§-C ' +'",
          "--header :",
          "--trim l§--trim r§--trim lr§--trim n",
          "-E 4§--eof=c§-E a",
          "-n2§-n0§-n1§-n3§-N2§-N0§-N1§-N3",
          "-L2§-L0§-L1§-l§-l2",
          "-X§-m§--xargs",
          "-X§-m§--xargs",
          "-s 30§-s 60");

  private static final List<String> FOR_STREAMS =
      List.of(
          "--block 5§--block 12§--block 1k",
          "--block 7",
          "-N1§-N2§-n3§-N0",
          "-L2§-L3§-l§-L0",
          "--header :§--header 2§--header '.*\\n'§--header 0",
          "-0§-d ,§-C ,§--trim lr§-X§-E 4§-s 99",
          "--recstart '>'§--recend '\\n' --recstart '>'§--recend ''§--recend 1§--recend '\\n\\n'§--regexp --recend '[12]\\n'§--regexp --recend '\\n' --recstart '[>1]'");

  private final Random random;
  private final List<String> words = new ArrayList<>();

  private CommandLines(long seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  /** Returns what follows {@code parallel -k}, as a byte string. */
  static String of(long seed) {
    CommandLines line = new CommandLines(seed);
    line.words.add(line.one("-j1§-j2§-j3§-j200%§-j+1§-j9"));
    line.some(ANYWHERE, 3);
    if (line.random.nextInt(4) == 0) {
      line.stream();
    } else {
      line.list();
    }
    return Bytes.encode(String.join(" ", line.words));
  }

  private String one(String alternatives) {
    String[] all = alternatives.split("§", -1);
    return all[random.nextInt(all.length)];
  }

  private void some(List<String> rows, int most) {
    for (int left = random.nextInt(most + 1); left > 0; left--) {
      words.add(one(rows.get(random.nextInt(rows.size()))));
    }
  }

  private void repeat(int least, int most, String alternatives) {
    for (int left = random.nextInt(least, most + 1); left > 0; left--) {
      words.add(one(alternatives));
    }
  }

  private void list() {
    some(FOR_LISTS, 3);
    words.add(one("-k§-k§-k§-k§-k§-a list§-a table"));
    words.add(one("show§show§show§echo§/bin/echo§fail"));
    repeat(0, 3, PLACEHOLDERS);
    for (int left = random.nextInt(4); left > 0; left--) {
      if (random.nextBoolean()) {
        words.add(one(":::§:::§:::+"));
        repeat(0, 4, WORDS);
      } else {
        words.add(one("::::§::::§::::+"));
        repeat(1, 1, "list§empty§table§tabs§table tabs");
      }
    }
    words.add("<" + one(words.contains("-0") ? "nul§list" : "list§numbers§table§tabs"));
  }

  private void stream() {
    String file = one("numbers§numbers§records§list§table§empty");
    String kind =
        one(
            "--pipe§--pipe§--pipe§--pipepart§--pipepart§--cat§--pipe --round-robin§--pipe --tee§--pipepart --tee");
    some(kind.contains("--tee") ? FOR_LISTS : FOR_STREAMS, 3);
    words.add(kind + (kind.startsWith("--pipepart") ? " -a " + file : ""));
    words.add(kind.equals("--cat") ? "dump '<{}'" : one("dump§dump {#}§dump {}"));
    if (kind.contains("--tee")) {
      words.add(":::");
      repeat(1, 3, WORDS);
    }
    words.add("<" + file);
  }
}
