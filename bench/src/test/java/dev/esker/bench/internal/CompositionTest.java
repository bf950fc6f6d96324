package dev.esker.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.backend.Backends;
import dev.esker.models.internal.problems.Cavity;
import dev.esker.models.internal.problems.Convection;
import dev.esker.models.internal.problems.Gia;
import dev.esker.models.internal.problems.HighOrderPoisson;
import dev.esker.models.internal.problems.NonlinearProblem;
import dev.esker.models.internal.problems.Problem;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Structure;
import dev.esker.solvers.newton.NewtonResult;
import dev.esker.solvers.newton.NonlinearSystem;
import dev.esker.solvers.options.Options;
import dev.esker.testing.TestMatrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CompositionTest {
  private static final Path EXAMPLES =
      Path.of(System.getProperty("esker.root"), "examples", "options");

  private static Trial solve(NonlinearProblem problem, Options options) {
    var trial =
        new Trial(
            problem, options.toNewton(problem.firstStep().structure(), _ -> {}), Backends.host());
    NonlinearSystem system = problem.stages().getLast();
    double[] zero = new double[problem.firstStep().rows()];
    assertThat(TestMatrices.distance(system.residual(trial.solution()), zero))
        .isLessThan(
            1.001e-8 * TestMatrices.distance(system.residual(problem.initialGuess()), zero));
    return trial;
  }

  private static Trial solve(Problem problem, Options options) {
    var trial = new Trial(problem, options::toMethod, Backends.host());
    assertThat(TestMatrices.residual(problem.matrix(), problem.rightHandSide(), trial.solution()))
        .isLessThan(1.001e-7);
    return trial;
  }

  @ParameterizedTest
  @EnumSource
  void theFlowsMatchThePublishedValues(FlowSolver solver) {
    // Botella and Peyret (1998), and de Vahl Davis (1983).
    Cavity cavity = Cavity.of(32, 100);
    assertThat(
            cavity.minCentrelineU(
                solve(cavity.problem(MatrixType.AIJ), solver.options(false)).solution()))
        .isCloseTo(-0.2140424, withinPercentage(0.1));
    Convection box = Convection.of(2, 32, 1000, 0.71);
    assertThat(
            box.maxCentrelineU(
                solve(box.problem(MatrixType.NEST), solver.options(true)).solution()))
        .isCloseTo(3.649, withinPercentage(0.1));
  }

  @Test
  void continuationReachesAFastCavity() {
    Cavity cavity = Cavity.of(32, 1000);
    assertThat(
            cavity.minCentrelineU(
                solve(cavity.problem(MatrixType.AIJ), FlowSolver.DIRECT.options(false)).solution()))
        .isCloseTo(-0.3885698, withinPercentage(1));
  }

  @ParameterizedTest
  @CsvSource({"4, AIJ", "4, MATFREE", "8, AIJ", "8, MATFREE"})
  void convectionInThreeDimensionsTakesFewSteps(int cells, MatrixType type) {
    for (Options options :
        List.of(
            FlowSolver.PCD.options(true),
            Options.read(EXAMPLES.resolve("convection-iterative.txt")))) {
      NewtonResult result =
          solve(Convection.of(3, cells, 200, 6.18).problem(type), options).newton().orElseThrow();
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
        Problem problem = HighOrderPoisson.of(cells, degree).problem(options.matrixType());
        Trial trial = solve(problem, options);
        counts.accept(trial.result().iterations());
        // The series solution at the middle of the cube.
        assertThat(trial.solution()[problem.rows() / 2])
            .isCloseTo(0.0562128, withinPercentage(0.1));
      }
    }
    assertThat(counts.getMax() - counts.getMin()).isLessThanOrEqualTo(5);
  }

  @Test
  void rebuiltPatchesGiveWhatStoredOnesGive() {
    Problem problem = HighOrderPoisson.of(4, 3).problem(MatrixType.MATFREE);
    Options stored = Options.parse("-ksp_type cg -pc_type patch");
    assertThat(
            solve(problem, stored.plus(Options.parse("-pc_patch_save_operators false"))).solution())
        .containsExactly(solve(problem, stored).solution(), within(1e-12));
  }

  @ParameterizedTest
  @EnumSource(MatrixType.class)
  void giaTakesEveryFormOfItsOperatorAndEverySchurApproximation(MatrixType type) {
    Problem problem = Gia.level(2).problem(type);
    for (GiaSolver solver : GiaSolver.values()) {
      assertThat(solve(problem, solver.options()).result().iterations()).isLessThan(15);
    }
    for (String source : List.of("a11", "selfp", "mass", "element")) {
      solve(
          problem,
          Options.parse("-pc_fieldsplit_schur_precondition " + source)
              .withDefaults(GiaSolver.DEFAULT.options()));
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
