package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.solvers.MatrixType;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.options.Options;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class GiaTest {
  private static final double[] REFERENCE_KILOMETRES = {0, 1000, 2000};

  static List<String> presets() {
    return Gia.level(0).presets();
  }

  static Stream<Arguments> references() {
    // From an independent assembly and a direct solve: u_z at 0, 1000 and 2000 km, and the largest.
    return presets().stream()
        .flatMap(
            preset ->
                Stream.of(
                    Arguments.of(
                        preset,
                        0.2,
                        true,
                        new double[] {-108.63008, -72.42955, -25.39138, 1.32005}),
                    Arguments.of(
                        preset, 0.5, true, new double[] {-56.20826, -31.41736, -1.13559, 6.81291}),
                    Arguments.of(
                        preset,
                        0.2,
                        false,
                        new double[] {-107.67696, -71.66340, -25.00299, 0.51692})));
  }

  @ParameterizedTest
  @MethodSource("references")
  void matchesTheReferenceTable(
      String preset, double poissonRatio, boolean prestress, double[] expected) {
    Gia model = Gia.level(4).earth(Earth.uniform(poissonRatio, 1e21)).prestress(prestress);
    double[] surface = model.profile(solve(model, preset).x);
    for (int i = 0; i < 3; i++) {
      int node = Arrays.binarySearch(model.surfaceKilometres(), REFERENCE_KILOMETRES[i]);
      assertThat(surface[node]).isCloseTo(expected[i], within(2e-4));
    }
    assertThat(Arrays.stream(surface).max().orElseThrow()).isCloseTo(expected[3], within(2e-4));
  }

  @ParameterizedTest
  @MethodSource("presets")
  void aUniformLoadGivesTheExactCompression(String preset) {
    for (double nu : new double[] {0.2, 0.5}) {
      // The two rho g terms cancel in one dimension, which leaves a confined column.
      double exact = -917 * 9.81 * 2000 * 4e6 * (1 + nu) * (1 - 2 * nu) / (4e11 * (1 - nu));
      Gia model = Gia.level(3).earth(Earth.uniform(nu, 1e21)).uniformLoad().mirroredEnds(true);
      for (double metres : model.profile(solve(model, preset).x)) {
        assertThat(metres).isCloseTo(exact, within(2e-4));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("presets")
  void outerIterationsHardlyGrowWithTheLevel(String preset) {
    int coarse = solve(Gia.level(3), preset).result.iterations();
    assertThat(solve(Gia.level(5), preset).result.iterations()).isLessThanOrEqualTo(coarse + 3);
  }

  @Test
  void rigidBodyModesMakeAmgOnTheDisplacementsScale() {
    Problem problem = Gia.level(4).problem(MatrixType.AIJ);
    Options options =
        Options.parse(
            "-ksp_type fgmres -ksp_rtol 1e-7 -pc_type fieldsplit -pc_fieldsplit_type schur");
    assertThat(Solved.of(problem, options.toMethod(), 1e-7).result.iterations()).isLessThan(35);
  }

  private static Solved<SolveResult> solve(Gia model, String preset) {
    return Solved.of(model.problem(MatrixType.AIJ), model.preset(preset).method(), 1e-7);
  }
}
