package dev.esker.cli.internal;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.library.GeneralCodingRules;
import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.sparse.Csr;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

@org.junit.jupiter.api.Tag("host")
class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("dev.esker");

  /** What each module may use besides itself and the API. */
  private static final Map<String, Set<String>> MAY_USE =
      Map.ofEntries(
          Map.entry("api", Set.of()),
          Map.entry("cpu", Set.of()),
          Map.entry("kernels", Set.of()),
          Map.entry("cuda", Set.of("kernels")),
          Map.entry("opencl", Set.of("kernels")),
          Map.entry("solvers", Set.of()),
          Map.entry("io", Set.of()),
          Map.entry("mpi", Set.of("solvers")),
          Map.entry("models", Set.of("solvers")),
          Map.entry("bench", Set.of("solvers", "mpi", "models")),
          Map.entry("cli", Set.of("solvers", "io", "mpi", "models", "bench")));

  private static String module(JavaClass type) {
    String name = (type.getPackageName() + ".").split("\\.", -1)[2];
    return MAY_USE.containsKey(name) ? name : "api";
  }

  @Test
  void modulesUseOnlyWhatTheyMay() {
    assertThat(CLASSES.stream().map(ArchitectureTest::module).distinct())
        .containsExactlyInAnyOrderElementsOf(MAY_USE.keySet());
    for (JavaClass type : CLASSES) {
      Set<String> allowed = new HashSet<>(MAY_USE.get(module(type)));
      allowed.addAll(List.of("api", module(type)));
      assertThat(type.getDirectDependenciesFromSelf())
          .filteredOn(
              dependency -> dependency.getTargetClass().getPackageName().startsWith("dev.esker"))
          .allMatch(dependency -> allowed.contains(module(dependency.getTargetClass())));
    }
  }

  @Test
  void onlyTheCommandsThatTimeOrCompareUseBench() {
    noClasses()
        .that()
        .resideInAPackage("dev.esker.cli..")
        .and()
        .haveNameNotMatching(".*\\.(BenchCommand|CompareCommand|GiaTable|TableReport)(\\$.*)?")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.esker.bench..")
        .check(CLASSES);
  }

  @Test
  void solveReachesItsSolverWithoutModels() {
    noClasses()
        .that(
            belongToAnyOf(
                SolveCommand.class,
                SolvingCommand.class,
                SolverInput.class,
                DistributedProblem.class,
                Series.class,
                TimedSolve.class,
                SolveReport.class))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.esker.models..")
        .check(CLASSES);
  }

  @Test
  void commandsUseOnlyThePublicModels() {
    noClasses()
        .that()
        .resideInAPackage("dev.esker.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.esker.models.internal..")
        .check(CLASSES);
  }

  @Test
  void thePublicModelsExposeNoInternalType() {
    assertThat(
            CLASSES.stream()
                .filter(type -> type.getPackageName().equals("dev.esker.models"))
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(type -> type.getMembers().stream())
                .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream()))
        .isNotEmpty()
        .noneMatch(type -> type.getPackageName().contains(".internal"))
        .allMatch(type -> type.getModifiers().contains(JavaModifier.PUBLIC));
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theLibraryNeverPrintsOrExits() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.esker.cli..")
        .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .check(CLASSES);
  }

  @Test
  void krylovMethodsSeeOnlyVectorsAndOperators() {
    noClasses()
        .that()
        .resideInAPackage("..krylov")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(LocalVector.class, LocalMatrix.class, Csr.class)
        .check(CLASSES);
  }
}
