package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.solvers.MatrixType;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.options.Options;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SinkerTest {
  private static final Inclusions THREE = Inclusions.three(0.1);

  /** The options that undo the abf preset's departures from the paper, but for the restart. */
  private static final String AS_PUBLISHED =
      "-fieldsplit_0_pc_mg_stiff_ratio 0 -fieldsplit_0_mg_levels_ksp_max_it 8";

  private static Solved<SolveResult> solve(Sinkers model, String preset, String more) {
    Sinkers chosen = model.preset(preset);
    Options options = Options.parse(more).withDefaults(chosen.options());
    return Solved.of(chosen.problem(MatrixType.AIJ), options.toMethod(), 1e-6);
  }

  @ParameterizedTest
  @CsvSource({
    "direct, 1, -5.882148e-4",
    "direct, 1e2, -3.015532e-4",
    "direct, 1e4, -2.641939e-4",
    "ildl, 1e4, -2.641939e-4",
    "abf, 1e4, -2.641939e-4",
    "default, 1e4, -2.641939e-4"
  })
  void stokesMatchesAnIndependentAssembly(String preset, double contrast, double expected) {
    Sinkers model = Sinkers.stokes(8, THREE, contrast);
    double[] profile = model.profile(solve(model, preset, "-ksp_rtol 1e-10").x);
    assertThat(Arrays.stream(profile).min().orElseThrow()).isCloseTo(expected, within(1e-10));
  }

  @Test
  void ildlIsCloseToThePapersIterationsAndFill() {
    var solved = solve(Sinkers.stokes(8, THREE, 1e4), "ildl", "");
    assertThat(solved.result.iterations()).isLessThanOrEqualTo(21);
    assertThat(solved.factorSize.orElseThrow().fill()).isLessThanOrEqualTo(2.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ildl", "default"})
  void fiftyVeryStiffInclusionsConverge(String preset) {
    assertThat(
            solve(Sinkers.stokes(8, Inclusions.random(50, 0.05, 1), 1e6), preset, "")
                .result
                .iterations())
        .isLessThan(100);
  }

  @Test
  void ildlConvergesWhereMostUnknownsAreStiff() {
    Sinkers crowded = Sinkers.stokes(8, Inclusions.random(140, 0.05, 1), 1e6);
    assertThat(solve(crowded, "ildl", "").result.iterations()).isLessThan(60);
  }

  @Test
  void solvingInTheStiffRegionsCutsTheIterations() {
    Sinkers model = Sinkers.stokes(8, THREE, 1e4);
    int published = solve(model, "abf", AS_PUBLISHED).result.iterations();
    assertThat(solve(model, "abf", "").result.iterations()).isLessThan(published * 2 / 3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"default", "ildl", "direct", "abf"})
  void uniformElasticCubesDeformAsTheFormulasSay(String preset) {
    Inclusions none = Inclusions.random(0, 0.1, 1);
    // A confined column under its own weight sinks by (2 z - z^2) / (2 (lambda + 2 mu)).
    Sinkers column = Sinkers.elasticity(4, none, 1e4);
    assertThat(column.profile(solve(column, preset, "-ksp_rtol 1e-10").x)[8])
        .isCloseTo(-1.0 / 6, within(1e-8));
    // Squeezed by 0.2 along x and held along y, it rises by 0.2 lambda / (lambda + 2 mu).
    Sinkers squeezed = Sinkers.compression(4, none, 1e4);
    NodalFields fields = squeezed.fields(solve(squeezed, preset, "-ksp_rtol 1e-10").x);
    double[] u = fields.values("displacement");
    assertThat(Arrays.copyOfRange(u, u.length - 3, u.length))
        .containsExactly(new double[] {-0.1, 0, 0.1}, within(1e-8));
    assertThat(fields.values("pressure")[100]).isCloseTo(0.2, within(1e-7));
  }
}
