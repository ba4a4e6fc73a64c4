package dev.inturn.cli.job;

import static dev.inturn.cli.Fixture.ended;
import static dev.inturn.cli.Fixture.job;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class AbruptEndTest {
  /** Each job ends after the signal or well before it, so the test's own speed does not matter. */
  @ParameterizedTest
  @CsvSource({
    "0,10,0,true",
    "0,30,0,false",
    "0,5000,101,true",
    "1,10,0,false",
    "1,10,501,true",
    "143,10,2001,true",
    "143,10,501,false"
  })
  void anEndIsBelievedOnlyIfTheRunOutlivedItsMargin(
      int status, long ran, long before, boolean believed) throws InterruptedException {
    AbruptEnd abruptEnd = new AbruptEnd();
    EndedJob early = ended(job(1), status, ran, before);
    abruptEnd.comes();
    EndedJob late = ended(job(1), status, ran, before);
    assertThat(abruptEnd.awaitBelief(believed ? early : late)).isEqualTo(believed);
  }
}
