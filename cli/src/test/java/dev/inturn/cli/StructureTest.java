package dev.inturn.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rules for the command's code and tests as a whole. */
final class StructureTest {
  @Test
  void onlyOptionsAndConfigKnowTheMode() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..cli.options..", "..cli.config..")
        .should()
        .callMethod(CommandLine.class, "isGnu")
        .orShould()
        .accessField(Option.class, "GNU")
        .orShould()
        .callConstructor(CommandLine.class, List.class, boolean.class)
        .check(
            new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .importPackages("dev.inturn.cli"));
  }

  /** A letter could be another program's option, so it counts only where there is no long name. */
  @Test
  void everyOptionIsNamedByATest() throws IOException {
    Set<String> words = new HashSet<>();
    try (Stream<Path> files = Files.walk(Path.of("src/test"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Collections.addAll(words, Files.readString(file, ISO_8859_1).split("[^-\\w]+", -1));
      }
    }
    assertThat(Option.values())
        .filteredOn(
            option -> {
              List<String> all = option.definition.spellings;
              List<String> longOnes = all.stream().filter(name -> name.startsWith("--")).toList();
              return Collections.disjoint(longOnes.isEmpty() ? all : longOnes, words);
            })
        .as("options that no test names")
        .isEmpty();
  }
}
