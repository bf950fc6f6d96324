package dev.esker.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.backend.Backends;
import dev.esker.models.internal.problems.Inclusions;
import dev.esker.models.internal.problems.NodalFields;
import dev.esker.models.internal.problems.Problem;
import dev.esker.models.internal.problems.Sinkers;
import dev.esker.solvers.options.Options;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SinkerTest {
  private static final Inclusions THREE = Inclusions.three(0.1);

  private static Trial solve(Sinkers model, SinkerSolver solver, String more) {
    Problem problem = solver.assemble(model);
    Options options = Options.parse(more).withDefaults(solver.options());
    var trial =
        new Trial(problem, () -> options.toKrylov(problem.structure(), _ -> {}), Backends.host());
    assertThat(TestMatrices.residual(problem.matrix(), problem.rightHandSide(), trial.solution()))
        .isLessThan(1.001e-6);
    return trial;
  }

  @ParameterizedTest
  @CsvSource({
    "DIRECT, 1, -5.882148e-4",
    "DIRECT, 1e2, -3.015532e-4",
    "DIRECT, 1e4, -2.641939e-4",
    "ILDL, 1e4, -2.641939e-4",
    "ABF, 1e4, -2.641939e-4",
    "DEFAULT, 1e4, -2.641939e-4"
  })
  void stokesMatchesAnIndependentAssembly(SinkerSolver solver, double contrast, double expected) {
    Sinkers model = Sinkers.stokes(8, THREE, contrast);
    double[] profile = model.deepestProfile(solve(model, solver, "-ksp_rtol 1e-10").solution());
    assertThat(Arrays.stream(profile).min().orElseThrow()).isCloseTo(expected, within(1e-10));
  }

  @Test
  void ildlIsCloseToThePapersIterationsAndFill() {
    Trial trial = solve(Sinkers.stokes(8, THREE, 1e4), SinkerSolver.ILDL, "");
    assertThat(trial.result().iterations()).isLessThanOrEqualTo(21);
    assertThat(trial.factorSize().orElseThrow().fill()).isLessThanOrEqualTo(2.5);
  }

  @ParameterizedTest
  @EnumSource(names = {"ILDL", "DEFAULT"})
  void fiftyVeryStiffInclusionsConverge(SinkerSolver solver) {
    assertThat(
            solve(Sinkers.stokes(8, Inclusions.random(50, 0.05, 1), 1e6), solver, "")
                .result()
                .iterations())
        .isLessThan(100);
  }

  @Test
  void ildlConvergesWhereMostUnknownsAreStiff() {
    Sinkers crowded = Sinkers.stokes(8, Inclusions.random(140, 0.05, 1), 1e6);
    assertThat(solve(crowded, SinkerSolver.ILDL, "").result().iterations()).isLessThan(60);
  }

  @Test
  void solvingInTheStiffRegionsCutsTheIterations() {
    Sinkers model = Sinkers.stokes(8, THREE, 1e4);
    int published =
        solve(model, SinkerSolver.ABF, SinkerSolver.AS_PUBLISHED + " -ksp_gmres_restart 200")
            .result()
            .iterations();
    assertThat(solve(model, SinkerSolver.ABF, "").result().iterations())
        .isLessThan(published * 2 / 3);
  }

  @ParameterizedTest
  @EnumSource
  void uniformElasticCubesDeformAsTheFormulasSay(SinkerSolver solver) {
    Inclusions none = Inclusions.random(0, 0.1, 1);
    // A confined column under its own weight sinks by (2 z - z^2) / (2 (lambda + 2 mu)).
    Sinkers column = Sinkers.elasticity(4, none, 1e4);
    assertThat(column.deepestProfile(solve(column, solver, "-ksp_rtol 1e-10").solution())[8])
        .isCloseTo(-1.0 / 6, within(1e-8));
    // Squeezed by 0.2 along x and held along y, it rises by 0.2 lambda / (lambda + 2 mu).
    Sinkers squeezed = Sinkers.compression(4, none, 1e4);
    NodalFields fields = squeezed.fields(solve(squeezed, solver, "-ksp_rtol 1e-10").solution());
    double[] u = fields.values("displacement");
    assertThat(Arrays.copyOfRange(u, u.length - 3, u.length))
        .containsExactly(new double[] {-0.1, 0, 0.1}, within(1e-8));
    assertThat(fields.values("pressure")[100]).isCloseTo(0.2, within(1e-7));
  }
}
