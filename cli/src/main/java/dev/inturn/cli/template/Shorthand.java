package dev.inturn.cli.template;

import dev.inturn.cli.config.CommandConfig;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.UserPattern;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A tag that stands for Perl code, from {@code --rpl} or {@code --plus}.
 *
 * @param tag the pattern of the tag, whose first group is a position or empty
 * @param code in which {@code $$1} is what the tag's first own group has matched
 */
record Shorthand(UserPattern tag, boolean endsInBrace, String code) {
  /**
   * The forms of {@code --plus} that bash's own expansions have inspired. Longer ones come first.
   */
  private static final List<List<String>> PLUS =
      List.of(
          List.of("{0#}", "$_ = sprintf '%0*d', length total_jobs(), seq()"),
          List.of("{:-([^}]+)}", "$_ = $$1 if $_ eq ''"),
          List.of("{:(\\d+):(\\d+)}", "$_ = substr $_, $$1, $$2"),
          List.of("{:(\\d+)}", "$_ = substr $_, $$1"),
          List.of("{##([^#}][^}]*)}", "s/^(?:$$1)//"),
          List.of("{#([^#}][^}]*)}", "my $lazy = $$1 =~ s/\\*/*?/gr; s/^(?:$lazy)//"),
          List.of("{%%([^}]+)}", "s/(?:$$1)$//"),
          List.of("{%([^}]+)}", "s/^(.*)(?:$$1)$/$1/s"),
          List.of("{//([^}/]+)/([^}]*)}", "s/$$1/$$2/g"),
          List.of("{/#([^}/]+)/([^}]*)}", "s/^(?:$$1)/$$2/"),
          List.of("{/%([^}/]+)/([^}]*)}", "s/(?:$$1)$/$$2/"),
          List.of("{/([^}/]+)/([^}]*)}", "s/$$1/$$2/"),
          List.of("{^^([^}]+)}", "s/($$1)/\\U$1/g"),
          List.of("{^([^}]+)}", "s/^($$1)/\\U$1/"),
          List.of("{,,([^}]+)}", "s/($$1)/\\L$1/g"),
          List.of("{,([^}]+)}", "s/^($$1)/\\L$1/"));

  static List<Shorthand> all(CommandConfig config) {
    List<Shorthand> all = new ArrayList<>();
    config.shorthands().forEach((tag, code) -> all.add(of(tag, code)));
    if (config.plus()) {
      PLUS.forEach(pair -> all.add(of(pair.get(0), pair.get(1))));
      if (config.braces() == CommandConfig.Braces.EMPTY_OR_TEXT) {
        all.addFirst(of("{0%}", "$_ = sprintf '%0*d', length $Global::max_jobs_running, slot()"));
        all.add(of("{choose_k}", "skip() if grep { $arg[$_ - 1] ge $arg[$_] } 2 .. $#arg"));
        all.add(of("{uniq}", "my %count; skip() if grep { $count{$_}++ } @arg[1 .. $#arg]"));
      }
    }
    return all;
  }

  /** What stands in parentheses is a regular expression, and the rest is literal. */
  private static Shorthand of(String tag, String code) {
    StringBuilder pattern = new StringBuilder(tag.startsWith("{") ? "\\{(-?[1-9]\\d{0,8}|)" : "()");
    int depth = 0;
    for (int i = tag.startsWith("{") ? 1 : 0; i < tag.length(); i++) {
      char c = tag.charAt(i);
      depth += c == '(' ? 1 : 0;
      pattern.append(depth > 0 ? String.valueOf(c) : Pattern.quote(String.valueOf(c)));
      depth -= c == ')' && depth > 0 ? 1 : 0;
    }
    return new Shorthand(
        new OptionValue("--rpl", pattern.toString()).pattern(), tag.endsWith("}"), code);
  }

  /** Returns the code for a match of the tag. What the groups matched goes in as data. */
  String codeFor(MatchResult match) {
    StringBuilder groups = new StringBuilder();
    for (int n = 1; n < match.groupCount(); n++) {
      String text = Objects.requireNonNullElse(match.group(n + 1), "");
      groups.append(
          "my $group"
              + n
              + " = pack 'H*', '"
              + HexFormat.of().formatHex(Bytes.toArray(text))
              + "'; ");
    }
    return groups + code.replaceAll("\\$\\$(\\d)", "\\${group$1}");
  }
}
