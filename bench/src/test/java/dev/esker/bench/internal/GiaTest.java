package dev.esker.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.backend.Backends;
import dev.esker.models.internal.problems.Gia;
import dev.esker.models.internal.problems.Problem;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class GiaTest {
  private static final double[] REFERENCE_KILOMETRES = {0, 1000, 2000};

  static Stream<Arguments> references() {
    // From an independent assembly and a direct solve: u_z at 0, 1000 and 2000 km, and the largest.
    return Stream.of(GiaSolver.values())
        .flatMap(
            solver ->
                Stream.of(
                    Arguments.of(
                        solver,
                        0.2,
                        true,
                        new double[] {-108.63008, -72.42955, -25.39138, 1.32005}),
                    Arguments.of(
                        solver, 0.5, true, new double[] {-56.20826, -31.41736, -1.13559, 6.81291}),
                    Arguments.of(
                        solver,
                        0.2,
                        false,
                        new double[] {-107.67696, -71.66340, -25.00299, 0.51692})));
  }

  @ParameterizedTest
  @MethodSource("references")
  void matchesTheReferenceTable(
      GiaSolver solver, double poissonRatio, boolean prestress, double[] expected) {
    Gia model = Gia.level(4).poissonRatio(poissonRatio).prestress(prestress);
    double[] surface = model.surfaceMetres(solve(model, solver).solution());
    for (int i = 0; i < 3; i++) {
      int node = Arrays.binarySearch(model.surfaceKilometres(), REFERENCE_KILOMETRES[i]);
      assertThat(surface[node]).isCloseTo(expected[i], within(2e-4));
    }
    assertThat(Arrays.stream(surface).max().orElseThrow()).isCloseTo(expected[3], within(2e-4));
  }

  @ParameterizedTest
  @EnumSource
  void aUniformLoadGivesTheExactCompression(GiaSolver solver) {
    for (double nu : new double[] {0.2, 0.5}) {
      // The two rho g terms cancel in one dimension, which leaves a confined column.
      double exact = -917 * 9.81 * 2000 * 4e6 * (1 + nu) * (1 - 2 * nu) / (4e11 * (1 - nu));
      Gia model = Gia.level(3).poissonRatio(nu).load(Gia.Load.UNIFORM).mirroredEnds(true);
      for (double metres : model.surfaceMetres(solve(model, solver).solution())) {
        assertThat(metres).isCloseTo(exact, within(2e-4));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void outerIterationsHardlyGrowWithTheLevel(GiaSolver solver) {
    int coarse = solve(Gia.level(3), solver).result().iterations();
    assertThat(solve(Gia.level(5), solver).result().iterations()).isLessThanOrEqualTo(coarse + 3);
  }

  @Test
  void rigidBodyModesMakeAmgOnTheDisplacementsScale() {
    Problem problem = Gia.level(4).problem(MatrixType.AIJ);
    Options options =
        Options.parse(
            "-ksp_type fgmres -ksp_rtol 1e-7 -pc_type fieldsplit -pc_fieldsplit_type schur");
    var trial =
        new Trial(problem, () -> options.toKrylov(problem.structure(), _ -> {}), Backends.host());
    assertThat(trial.result().converged()).isTrue();
    assertThat(trial.result().iterations()).isLessThan(35);
  }

  private static Trial solve(Gia model, GiaSolver solver) {
    Problem problem = model.problem(MatrixType.AIJ);
    var trial =
        new Trial(
            problem,
            () -> solver.options().toKrylov(problem.structure(), _ -> {}),
            Backends.host());
    assertThat(TestMatrices.residual(problem.matrix(), problem.rightHandSide(), trial.solution()))
        .isLessThan(1.001e-7);
    return trial;
  }
}
