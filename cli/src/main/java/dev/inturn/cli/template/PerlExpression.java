package dev.inturn.cli.template;

import dev.inturn.cli.perl.Perl;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * The placeholder {@code {= code =}}: what Perl makes of each input, or of the one at a position.
 */
final class PerlExpression implements TemplatePart {
  private final Perl perl;
  private final int number;
  private final TemplatePart.Input inputs;
  private final LongSupplier total;
  private final boolean usesSlot;

  /** Whether the code calls {@code uq()}, which has the shell split and glob its result. */
  final boolean unquoted;

  PerlExpression(Perl perl, String code, int position, LongSupplier total) {
    this.perl = perl;
    this.number = perl.define(code);
    this.inputs = new TemplatePart.Input(position, PathPart.WHOLE);
    this.total = total;
    this.usesSlot = code.contains("slot");
    this.unquoted = code.matches("(?s).*(?<![$@%\\w])uq\\b.*");
  }

  @Override
  public List<String> values(PlaceholderValues job) {
    List<String> texts = new ArrayList<>();
    results(job).forEach(result -> texts.add(result.text()));
    return texts;
  }

  /** Tells whether the code drops this job. */
  boolean skips(PlaceholderValues job) {
    return results(job).stream().anyMatch(Perl.Result::skips);
  }

  private List<Perl.Result> results(PlaceholderValues job) {
    long slot = usesSlot ? Math.max(1, job.slot()) : 1;
    List<Long> counts = List.of(job.sequence(), slot, total.getAsLong());
    // A job without inputs still has a number, which is reason enough to run the code.
    List<String> values = job.values().isEmpty() ? List.of("") : inputs.values(job);
    // Every input of a large batch would otherwise be sent with each of the others.
    List<String> all = job.values().subList(0, Math.min(job.values().size(), 100));
    Perl evaluator = job.trial() ? perl.forTrials() : perl;
    List<Perl.Result> results = new ArrayList<>();
    for (String value : values) {
      results.add(
          job.evaluated()
              .computeIfAbsent(
                  List.of(number, value, slot),
                  _ -> evaluator.evaluate(number, value, all, counts)));
    }
    return results;
  }

  @Override
  public boolean isEveryInput() {
    return inputs.isEveryInput();
  }

  @Override
  public boolean isFromInput() {
    return true;
  }

  @Override
  public int position() {
    return inputs.position();
  }
}
