package dev.inturn;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SliceAssignment;
import com.tngtech.archunit.library.dependencies.SliceIdentifier;
import dev.inturn.io.Journal;
import dev.inturn.io.OrderedBytes;
import dev.inturn.io.OutputGroup;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The structure that the engine's design note describes. */
@Tag("slow")
final class LayersTest {
  private static final String ENGINE = "dev.inturn.engine.";

  /** Each package may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "base",
          "journal",
          "limit",
          "config",
          "queue",
          "schedule",
          "scope",
          "state",
          "events",
          "run",
          "push",
          "pull",
          "text",
          "spool",
          "output");

  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.inturn");

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> ENGINE + layer).toArray(String[]::new);
  }

  private static void forbid(String layer, List<String> others) {
    noClasses()
        .that()
        .resideInAPackage(ENGINE + layer)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(others))
        .check(LIBRARY);
  }

  @Test
  void eachLayerUsesOnlyThoseBeforeIt() {
    classes()
        .that()
        .resideInAPackage(ENGINE + "*..")
        .should()
        .resideInAnyPackage(packages(LAYERS))
        .check(LIBRARY);
    for (int i = 0; i < LAYERS.size() - 1; i++) {
      forbid(LAYERS.get(i), LAYERS.subList(i + 1, LAYERS.size()));
    }
  }

  @Test
  void theKindsOfRunAreApartAndHeldBytesKnowOfNoRun() {
    forbid("pull", List.of("push"));
    forbid("output", List.of("pull"));
    forbid("text", LAYERS.subList(1, LAYERS.indexOf("text")));
    forbid("spool", LAYERS.subList(1, LAYERS.indexOf("text")));
  }

  @Test
  void theEngineUsesNoFacade() {
    noClasses()
        .that()
        .resideInAPackage(ENGINE + ".")
        .should()
        .dependOnClassesThat(
            belongToAnyOf(
                Jobs.class,
                Results.class,
                Sequencer.class,
                TaskGroup.class,
                Subtask.class,
                Limiter.class,
                Retry.class,
                StopSignal.class,
                Journal.class,
                OutputGroup.class,
                OrderedBytes.class))
        .check(LIBRARY);
  }

  @Test
  void theApiCarriesNoAnnotationThatUsersWouldLack() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.inturn.engine..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("com.google.errorprone..")
        .check(LIBRARY);
  }

  @Test
  void noClassesOfTheEngineFormACycle() {
    SliceAssignment byFile =
        new SliceAssignment() {
          @Override
          public SliceIdentifier getIdentifierOf(JavaClass type) {
            // Assignments, scopes and runs are the nodes of one tree.
            String file = type.getName().replaceAll("\\$.*", "");
            return file.startsWith(ENGINE)
                ? SliceIdentifier.of(file.replaceAll("scope.(Assignment|Nesting)$", "scope.Scope"))
                : SliceIdentifier.ignore();
          }

          @Override
          public String getDescription() {
            return "the engine's source files";
          }
        };
    slices().assignedFrom(byFile).should().beFreeOfCycles().check(LIBRARY);
  }
}
