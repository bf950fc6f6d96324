package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.solvers.MatrixType;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.Structure;
import dev.esker.solvers.newton.NewtonResult;
import dev.esker.solvers.options.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompositionTest {
  private static final Path EXAMPLES =
      Path.of(System.getProperty("esker.root"), "examples", "options");

  private static Solved<SolveResult> solve(Problem problem, Options options) {
    return Solved.of(problem, options.toMethod(), 1e-7);
  }

  private static double result(NonlinearModel model, MatrixType type, String name) {
    return model.results(Solved.of(model.problem(type), model.method()).x).get(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"direct", "pcd", "lsc"})
  void theFlowsMatchThePublishedValues(String preset) {
    // Botella and Peyret (1998), and de Vahl Davis (1983).
    assertThat(result(Cavity.of(32, 100).preset(preset), MatrixType.AIJ, "minCentrelineU"))
        .isCloseTo(-0.2140424, withinPercentage(0.1));
    Convection box = Convection.of(2, 32, 1000, 0.71).preset(preset);
    assertThat(result(box, MatrixType.NEST, "maxCentrelineU"))
        .isCloseTo(3.649, withinPercentage(0.1));
  }

  @Test
  void continuationReachesAFastCavity() {
    assertThat(result(Cavity.of(32, 1000), MatrixType.AIJ, "minCentrelineU"))
        .isCloseTo(-0.3885698, withinPercentage(1));
  }

  @ParameterizedTest
  @CsvSource({"4, AIJ", "4, MATFREE", "8, AIJ", "8, MATFREE"})
  void convectionInThreeDimensionsTakesFewSteps(int cells, MatrixType type) {
    Convection model = Convection.of(3, cells, 200, 6.18);
    for (Options options :
        List.of(model.options(), Options.read(EXAMPLES.resolve("convection-iterative.txt")))) {
      NonlinearProblem problem = model.problem(type);
      NewtonResult result =
          Solved.of(problem, options.toNewton(problem.firstStep().structure(), _ -> {})).result;
      assertThat(result.steps().size()).isBetween(3, 4);
      assertThat(result.linearIterations()).isLessThanOrEqualTo(20);
    }
  }

  @Test
  void patchSchwarzHardlyFeelsTheDegreeOrTheMesh() {
    Options options = Options.read(EXAMPLES.resolve("poisson-schwarz.txt"));
    var counts = new java.util.IntSummaryStatistics();
    for (int degree = 2; degree <= 4; degree++) {
      for (int cells : new int[] {6, 8, 10}) {
        Problem problem = Poisson.elements(cells, degree).problem(options.matrixType());
        var solved = solve(problem, options);
        counts.accept(solved.result.iterations());
        // The series solution at the middle of the cube.
        assertThat(solved.x[problem.rows() / 2]).isCloseTo(0.0562128, withinPercentage(0.1));
      }
    }
    assertThat(counts.getMax() - counts.getMin()).isLessThanOrEqualTo(5);
  }

  @Test
  void rebuiltPatchesGiveWhatStoredOnesGive() {
    Problem problem = Poisson.elements(4, 3).problem(MatrixType.MATFREE);
    Options stored = Options.parse("-ksp_type cg -pc_type patch");
    assertThat(solve(problem, stored.plus(Options.parse("-pc_patch_save_operators false"))).x)
        .containsExactly(solve(problem, stored).x, within(1e-12));
  }

  @ParameterizedTest
  @EnumSource(MatrixType.class)
  void giaTakesEveryFormOfItsOperatorAndEverySchurApproximation(MatrixType type) {
    Gia model = Gia.level(2);
    Problem problem = model.problem(type);
    for (String preset : model.presets()) {
      assertThat(solve(problem, model.preset(preset).options()).result.iterations()).isLessThan(15);
    }
    for (String source : List.of("a11", "selfp", "mass", "element")) {
      solve(
          problem,
          Options.parse("-pc_fieldsplit_schur_precondition " + source)
              .withDefaults(model.options()));
    }
  }

  /** Swaps each pair of neighbouring letters in turn, in each name of the deepest example. */
  @Test
  void aSlipAtAnyDepthIsRefusedWithTheRightName() throws IOException {
    Structure structure =
        Convection.of(2, 2, 1, 1).problem(MatrixType.MATFREE).firstStep().structure();
    String text =
        Files.readString(EXAMPLES.resolve("convection-iterative.txt")).replaceAll("#.*", "");
    var names =
        java.util.regex.Pattern.compile("(?<=\\s-)[a-z]\\w+").matcher(text).results().toList();
    assertThat(names).hasSizeGreaterThan(30);
    for (var name : names) {
      for (int at = name.start() + 1; at < name.end() - 1; at += 3) {
        String slip =
            text.substring(0, at) + text.charAt(at + 1) + text.charAt(at) + text.substring(at + 2);
        if (!slip.equals(text)) {
          assertThatThrownBy(() -> Options.parse(slip).toNewton(structure, _ -> {}))
              .hasMessageFindingMatch(
                  "(takes is|you mean) -\\w*" + name.group().toLowerCase(Locale.ROOT) + "\\??$");
        }
      }
    }
  }
}
