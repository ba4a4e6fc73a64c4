package dev.inturn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.inturn.io.Journal;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What can befall a journal's file. {@code scripts/fuzz} lets Jazzer search for more. */
final class JournalFileTest {
  private static final int FIRST_LINE = "inturn journal 1\n".length();
  private static final List<String> INPUTS = Arrays.asList("a", "", "é\ud83d", "null", "a");

  @TempDir Path folder;
  private final List<String> calls = new CopyOnWriteArrayList<>();

  private Path file() {
    return folder.resolve("journal");
  }

  private static Stream<String> elements(String input) {
    return input.equals("null")
        ? Stream.of((String) null)
        : input.codePoints().mapToObj(Character::toString);
  }

  /** Checks that a run on these bytes gives the serial loop's results, and returns its calls. */
  private List<String> resume(byte[] bytes) throws Exception {
    Files.write(file(), bytes);
    calls.clear();
    try (Journal<String> journal = Journal.ofText(file())) {
      assertThat(
              Jobs.atMost(1)
                  .flatMap(
                      INPUTS,
                      (String input) -> {
                        calls.add(input);
                        return elements(input);
                      })
                  .journal(journal, input -> input)
                  .toList())
          .isEqualTo(INPUTS.stream().flatMap(JournalFileTest::elements).toList());
    }
    return List.copyOf(calls);
  }

  private void checkRefused(byte[] bytes, String why) throws IOException {
    Files.write(file(), bytes);
    assertThatThrownBy(() -> Journal.ofText(file()))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(file().toString())
        .hasMessageContaining(why);
    assertThat(file()).hasBinaryContent(bytes);
  }

  private static byte[] sample() throws IOException {
    try (InputStream in = JournalFileTest.class.getResourceAsStream("/journal-1.bin")) {
      return in.readAllBytes();
    }
  }

  @Test
  void theSampleOfFormat1OpensWholeAndIsWhatARunWrites() throws Exception {
    assertThat(resume(sample())).isEmpty();
    assertThat(resume(new byte[0])).isEqualTo(INPUTS);
    assertThat(file()).hasBinaryContent(sample());
  }

  @Test
  void aJournalThatIsCutAtAnyByteLosesOnlyItsEndAndIsMended() throws Exception {
    byte[] whole = sample();
    int missing = INPUTS.size();
    for (int length = 0; length <= whole.length; length++) {
      List<String> repeated = resume(Arrays.copyOf(whole, length));
      assertThat(repeated)
          .hasSizeBetween(missing - 1, missing)
          .isEqualTo(INPUTS.subList(INPUTS.size() - repeated.size(), INPUTS.size()));
      missing = repeated.size();
      assertThat(file()).hasBinaryContent(whole);
    }
    assertThat(missing).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 0x80, 0xFF})
  void damageAtAnyByteCostsOneJobOnce(int bits) throws Exception {
    for (int place = 0; place < sample().length; place++) {
      byte[] damaged = sample();
      damaged[place] ^= (byte) bits;
      if (place < FIRST_LINE) {
        checkRefused(damaged, "journal");
      } else {
        assertThat(resume(damaged)).hasSize(1);
        assertThat(resume(Files.readAllBytes(file()))).isEmpty();
      }
    }
  }

  static Stream<byte[]> edits() {
    Random random = new Random(1);
    return Stream.generate(
            () -> {
              byte[] edits = new byte[3 * random.nextInt(9)];
              random.nextBytes(edits);
              return edits;
            })
        .limit(100);
  }

  /** Jazzer instruments the whole JVM, so this runs only when it is asked for. */
  @FuzzTest(maxDuration = "1m")
  @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1")
  @Timeout(120)
  void fuzz(byte[] edits) throws Exception {
    noDamageGivesAWrongResult(edits);
  }

  /** Each three bytes change, insert or remove a byte of the sample, or copy its end. */
  @ParameterizedTest
  @MethodSource("edits")
  void noDamageGivesAWrongResult(byte[] edits) throws Exception {
    List<Byte> bytes = new ArrayList<>();
    for (byte next : sample()) {
      bytes.add(next);
    }
    for (int i = 0; i + 2 < Math.min(edits.length, 90) && bytes.size() > FIRST_LINE; i += 3) {
      int place = FIRST_LINE + Byte.toUnsignedInt(edits[i + 1]) % (bytes.size() - FIRST_LINE);
      switch (edits[i] & 7) {
        case 0 -> bytes.add(place, edits[i + 2]);
        case 1 -> bytes.remove(place);
        case 2 ->
            bytes.addAll(
                List.copyOf(bytes.subList(Math.max(place, bytes.size() - 99), bytes.size())));
        default -> bytes.set(place, edits[i + 2]);
      }
    }
    ByteBuffer damaged = ByteBuffer.allocate(bytes.size());
    bytes.forEach(damaged::put);
    resume(damaged.array());
    assertThat(resume(Files.readAllBytes(file()))).isEmpty();
  }

  @Test
  void aRecordInsideADamagedResultIsNoRecord() throws Exception {
    byte[] inner = sample();
    try (Journal<byte[]> journal = Journal.of(file(), bytes -> bytes, bytes -> bytes)) {
      Jobs.atMost(1)
          .map(List.of("outer"), input -> inner)
          .journal(journal, input -> "outer")
          .toList();
    }
    byte[] outer = Files.readAllBytes(file());
    outer[FIRST_LINE]++;
    assertThat(resume(outer)).isEqualTo(INPUTS);
  }

  @Test
  void whatIsNoJournalOfThisVersionIsRefusedAndLeftAsItIs() throws Exception {
    checkRefused("{\"answer\": 42}\n".getBytes(UTF_8), "is not a journal");
    checkRefused("inturn journal 12\nrecords".getBytes(UTF_8), "has format 12");
    assertThatThrownBy(() -> Journal.ofText(folder)).hasMessageEndingWith("not a regular file");
    assertThat(resume(sample())).as("the refusals have released the file").isEmpty();
  }

  @Test
  void aChangeToAnOpenJournalFailsTheRun() throws Exception {
    Files.write(file(), sample());
    try (Journal<String> journal = Journal.ofText(file());
        FileChannel other = FileChannel.open(file(), StandardOpenOption.WRITE)) {
      other.write(ByteBuffer.wrap(new byte[] {'x'}), FIRST_LINE + 25);
      assertThatThrownBy(
              Jobs.atMost(1)
                      .map(List.of("a"), (String input) -> input)
                      .journal(journal, input -> input)
                  ::toList)
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageEndingWith("another program has changed it near byte " + FIRST_LINE);
    }
  }

  @Test
  @Tag("slow")
  void aJournalThatIsOpenIsRefusedHereAndThenStillElsewhere() throws Exception {
    try (Journal<String> unused = Journal.ofText(file())) {
      Path link = Files.createSymbolicLink(folder.resolve("link"), file());
      assertThatThrownBy(() -> Journal.ofText(link))
          .hasMessageEndingWith("is in use by another run");
      assertThat(new ResumedProgram(folder, 0).runToTheEnd(""))
          .contains("is in use by another run");
    }
  }

  @Test
  @Tag("slow")
  void aFullDiskFailsTheRunAndLosesNothingThatWasKept() throws Exception {
    ResumedProgram program = new ResumedProgram(folder, 0);
    assertThat(program.runToTheEnd("ulimit -f 16;"))
        .contains("UncheckedIOException: cannot write the journal " + file());
    assertThat(program.runToTheEnd("")).isEmpty();
    program.check(1);
  }
}
