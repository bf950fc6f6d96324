package dev.esker.solvers;

import static dev.esker.testing.TestMatrices.distance;
import static dev.esker.testing.TestMatrices.grid;
import static dev.esker.testing.TestMatrices.multiply;
import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.backend.Format;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.HardSystems.Case;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every solver must do with badly scaled and singular systems, on every back end. */
class HardCasesContractTest extends SolverFixture {
  private static final int SIDE = 7;
  private static final int N = SIDE * SIDE;

  /** With no preconditioner, or one in float, a method cannot span 30 orders of magnitude. */
  private static final String MAY_FAIL = "CG|GMRES|BICGSTAB|MINRES|MIXED";

  private void assertRightOrFailed(Methods methods, Case system) {
    Solver solver = build(methods.method, system.a);
    solver.setTolerance(Tolerance.DEFAULT.withMaxIterations(400));
    Outcome outcome = solve(solver, system.a, system.b, new double[system.b.length]);
    if (outcome.result.converged() || !methods.name().matches(MAY_FAIL)) {
      assertThat(system.error(outcome.assertSolved().x)).isLessThan(1e-6);
      assertThat(outcome.result.backwardError()).isLessThan(1e-7);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFewHugeRowsDoNotHideTheOthers(Methods methods) {
    assertRightOrFailed(methods, HardSystems.penalty(SIDE, 1e30));
    if (!methods.needsSymmetry() && !methods.refusesAsymmetry()) {
      assertRightOrFailed(methods, HardSystems.unitRows(SIDE, 1e-14));
    }
  }

  /** No method need solve it, but one that says so must have both fields right. */
  @ParameterizedTest
  @EnumSource
  @Tag("host")
  void fieldsInDifferentUnitsAreEachRightOrTheSolveFails(Methods methods) {
    Case system = HardSystems.twoFields(5, 1e20);
    if (!methods.refusesAsymmetry()) {
      Solver solver = build(methods.method, system.a);
      solver.setTolerance(Tolerance.DEFAULT.withMaxIterations(200));
      Outcome outcome = solve(solver, system.a, system.b, new double[system.b.length]);
      if (outcome.result.converged()) {
        assertThat(system.error(outcome.x)).isLessThan(1e-5);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void unusedUnknownsGetZeroAndALoadOnOneIsNamed(Methods methods) {
    Csr mask = HardSystems.diagonal(N, i -> i == 10 || i == 30 ? 0 : 1);
    Csr a = mask.times(grid(SIDE, SIDE, 0)).times(mask);
    double[] exact = mask.times(randomVector(N, 1));
    double[] b = multiply(a, exact);
    Solver solver = build(methods.method, a);
    double[] x = solve(solver, a, b, randomVector(N, 2)).assertSolved().x;
    assertThat(distance(x, exact)).isLessThan(1e-6);
    assertThat(Math.abs(x[10]) + Math.abs(x[30])).isZero();

    b[30] = 1;
    Outcome loaded = solve(solver, a, b, new double[N]);
    assertThat(loaded.result.converged()).isFalse();
    assertThat(loaded.result.accuracy().warnings().getFirst()).contains("row 30 ");
    assertThat(distance(loaded.x, exact)).isLessThan(1e-6);
  }

  /** Two grids float, and each has its own share of b that it cannot balance. */
  @ParameterizedTest
  @EnumSource
  void anInconsistentSystemGetsItsLeastSquaresSolution(Methods methods) {
    Csr part = TestMatrices.neumann(5, 4);
    Csr none = Csr.builder(20, 20).build();
    Csr a = Csr.ofBlocks(new Csr[] {part, none}, new Csr[] {none, part});
    double[] exact = randomVector(40, 1);
    double[] means = {
      Arrays.stream(exact, 0, 20).sum() / 20, Arrays.stream(exact, 20, 40).sum() / 20
    };
    Arrays.setAll(exact, i -> exact[i] - means[i / 20]);
    double[] b = multiply(a, exact);
    Arrays.setAll(b, i -> b[i] + (i < 20 ? 1e-3 : -2e-3));
    double share = Math.sqrt(20 * 5e-6 / Arrays.stream(b).map(value -> value * value).sum());

    Outcome outcome = solve(methods.method, a, b);
    assertThat(outcome.result.reason()).isEqualTo(StopReason.STAGNATED);
    assertThat(outcome.iterations()).isLessThan(700);
    assertThat(distance(outcome.x, exact)).isLessThan(1e-6);
    assertThat(outcome.result.accuracy().inconsistency()).isCloseTo(share, withinPercentage(1e-6));
    assertThat(outcome.result.toString())
        .contains("no solution", "2 null vectors", "x is the least-squares");
  }

  @ParameterizedTest
  @EnumSource
  void noSolveReturnsAnXThatIsWorseThanItsGuess(Methods methods) {
    Csr a = grid(20, 20, 0);
    double[] b = NullSpace.constants().vector(0, a.rows());
    Solver solver = build(methods.method, a);
    solver.setTolerance(Tolerance.DEFAULT.withMaxIterations(1));
    for (double[] guess : List.of(new double[b.length], b)) {
      assertThat(solve(solver, a, b, guess).residual)
          .isLessThanOrEqualTo(TestMatrices.residual(a, b, guess));
    }
  }

  @ParameterizedTest
  @EnumSource
  void valuesThatAreChangedInPlaceCountAfterAnUpdate(Methods methods) {
    Csr csr = grid(SIDE, SIDE, 0);
    LocalMatrix a = LocalMatrix.of(csr);
    a.convertTo(Format.SLICED_ELL); // A packed copy, as a large matrix gets by itself.
    Solver solver = build(methods.method, a);
    double[] exact = randomVector(N, 1);
    solve(solver, csr, multiply(csr, exact), new double[N]).assertSolved();
    Arrays.setAll(csr.values(), k -> csr.values()[k] > 0 ? 50 : -7);
    solver.update(a);
    assertThat(
            distance(
                solve(solver, csr, multiply(csr, exact), new double[N]).assertSolved().x, exact))
        .isLessThan(1e-6);
  }

  /** The second thread arrives while the first is held inside its solve. */
  @ParameterizedTest
  @EnumSource
  @Tag("host")
  void aSecondThreadGetsAClearError(Methods methods) {
    Csr a = grid(SIDE, SIDE, 0);
    double[] b = randomVector(N, 1);
    Solver solver = build(methods.method, a);
    LocalVector right = vector(b);
    LocalVector x = vector(new double[N]);
    List<Throwable> errors = new ArrayList<>();
    solver.setStoppingCriterion(
        state -> {
          if (state.iteration() == 0) {
            for (Runnable call :
                List.<Runnable>of(
                    () -> solver.solve(right, x),
                    () -> solver.apply(right, x),
                    () -> solver.update(LocalMatrix.of(a)),
                    solver::close)) {
              errors.add(
                  CompletableFuture.runAsync(call, task -> new Thread(task).start())
                      .handle((_, error) -> error)
                      .join());
            }
          }
          return false;
        });
    solve(solver, a, b, new double[N]).assertSolved();
    assertThat(errors)
        .hasSize(4)
        .allSatisfy(
            error ->
                assertThat(error)
                    .hasCauseInstanceOf(InvalidInputException.class)
                    .hasMessageContaining("one thread at a time"));
  }
}
