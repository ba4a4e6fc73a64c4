package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharesTest {
  @ParameterizedTest
  @CsvSource({"64,1,64,", "64,2,48,16", "64,4,40,8", "64,40,25,1", "1,1,1,", "1,3,1,0", "2,2,1,1"})
  void whatTheFirstPartitionTakesLeavesTheOthersTheirOwnPart(
      int window, int partitions, int first, Integer second) {
    Shares shares = new Shares(window, window, new int[partitions]);
    assertThat(shares.roomFor(0)).isEqualTo(first);
    shares.change(0, first);
    assertThat(shares.roomFor(first)).isZero();
    assertThat(partitions == 1 ? null : shares.roomFor(0)).isEqualTo(second);
  }

  @Test
  void aNewPartitionFindsRoomBesideAStuckOneAndDoesNotWidenTheWindow() {
    assertThat(new Shares(64, 2, new int[1]).roomFor(0)).isEqualTo(56);
    assertThat(new Shares(64, 2, new int[] {56, 0}).roomFor(0)).isEqualTo(8);
  }

  @ParameterizedTest
  @CsvSource({"64,1,64", "64,2,56", "4,9,3", "1,9,1"})
  void onePartitionLeavesSlotsToTheOthers(int slots, int partitions, int most) {
    assertThat(Shares.slotsOfOne(slots, partitions)).isEqualTo(most);
  }
}
