package dev.esker.solvers;

import static dev.esker.testing.TestMatrices.distance;
import static dev.esker.testing.TestMatrices.grid;
import static dev.esker.testing.TestMatrices.multiply;
import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.backend.MatrixLayout;
import dev.esker.error.InvalidInputException;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every solver must do, on every back end. */
class SolverContractTest extends SolverFixture {
  private static final Csr A = grid(7, 9, 0);
  private static final int N = A.rows();
  private static final double[] EXACT = randomVector(N, 1);
  private static final double[] B = multiply(A, EXACT);

  @ParameterizedTest
  @EnumSource
  void findsTheKnownSolutionFromAnyGuessAndRepeatsToTheBit(Methods methods) {
    Solver solver = build(methods.method, A);
    Outcome first = solve(solver, A, B, new double[N]).assertSolved();
    assertThat(distance(first.x, EXACT)).isLessThan(1e-6);
    assertThat(solve(solver, A, B, scaled(100, randomVector(N, 2))).assertSolved().x)
        .containsExactly(EXACT, within(1e-5));
    assertThat(solve(solver, A, B, EXACT).assertSolved().iterations()).isZero();
    assertThat(solve(solver, A, B, new double[N]).x).isEqualTo(first.x);
    assertThat(solver.view()).contains(solver.name().substring(0, 2));
  }

  @ParameterizedTest
  @EnumSource
  void aZeroRightHandSideGivesZeroAtOnce(Methods methods) {
    Outcome outcome = solve(build(methods.method, A), A, new double[N], EXACT).assertSolved();
    assertThat(outcome.x).isEqualTo(new double[N]);
    assertThat(outcome.iterations()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void scaleAndSignDoNotMatter(Methods methods) {
    int iterations = solve(methods.method, A, B).iterations();
    for (double[] factors : new double[][] {{1e-100, 1e-100}, {1e100, 1e100}, {-1, 1e100}}) {
      assertThat(
              solve(methods.method, A.scaled(factors[0]), scaled(factors[1], B))
                  .assertSolved()
                  .iterations())
          .isCloseTo(iterations, within(1));
    }
  }

  @ParameterizedTest
  @EnumSource
  void tinySystemsAreSolved(Methods methods) {
    for (int n = 0; n <= 3; n++) {
      solve(methods.method, grid(n, 1, 0), randomVector(n, n)).assertSolved();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aNonsymmetricMatrixIsSolvedOrGetsANamedReason(Methods methods) {
    Csr a = grid(7, 9, methods.needsSymmetry() ? 30 : 0.5);
    if (methods.refusesAsymmetry()) {
      assertThatThrownBy(() -> build(methods.method, a))
          .hasMessageContaining("needs a symmetric matrix");
      return;
    }
    Solver solver = build(methods.method, a);
    solver.setTolerance(Tolerance.DEFAULT.withMaxIterations(150));
    Outcome outcome = solve(solver, a, B, new double[N]);
    if (outcome.result.converged() || !methods.needsSymmetry()) {
      outcome.assertSolved();
    }
  }

  @ParameterizedTest
  @EnumSource
  void nodesWithSeveralUnknownsAreSolved(Methods methods) {
    for (int side : new int[] {2, 3}) {
      Csr a = TestMatrices.blocked(grid(6, 4, 0), side);
      double[] b = randomVector(a.rows(), 1);
      solve(build(methods.method, LocalMatrix.of(a, side)), a, b, new double[b.length])
          .assertSolved();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aZeroOrMissingDiagonalIsSolvedOrRefusedByRow(Methods methods) {
    Csr stored =
        Csr.builder(4, 4)
            .add(0, 0, 2)
            .add(1, 1, 0)
            .add(1, 0, 1)
            .add(0, 1, 1)
            .add(2, 2, 1)
            .add(3, 3, 1)
            .build();
    Csr missing =
        Csr.builder(4, 4).add(0, 0, 2).add(1, 0, 1).add(0, 1, 1).add(2, 2, 1).add(3, 3, 1).build();
    for (Csr a : List.of(stored, missing)) {
      if (methods.dividesByDiagonal()) {
        assertThatThrownBy(() -> build(methods.method, a))
            .isInstanceOf(InvalidInputException.class)
            .hasMessageMatching(".*row [01] .*GMRES.*");
      } else if (methods == Methods.CG) {
        assertThat(solve(methods.method, a, randomVector(4, 1)).result.reason())
            .isEqualTo(StopReason.INDEFINITE_MATRIX);
      } else {
        solve(methods.method, a, randomVector(4, 1)).assertSolved();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aConsistentSingularSystemIsSolved(Methods methods) {
    Csr a = TestMatrices.neumann(7, 6);
    solve(methods.method, a, multiply(a, randomVector(42, 1))).assertSolved();
  }

  @ParameterizedTest
  @EnumSource
  void anInconsistentSystemStagnatesSoon(Methods methods) {
    Csr a = TestMatrices.neumann(5, 4);
    double[] b =
        Arrays.stream(multiply(a, randomVector(20, 1))).map(value -> value + 1e-3).toArray();
    Outcome outcome = solve(methods.method, a, b);
    assertThat(outcome.result.reason()).isEqualTo(StopReason.STAGNATED);
    assertThat(outcome.iterations()).isLessThan(600);
    assertThat(outcome.residual).isBetween(1e-4, 0.1);
  }

  @ParameterizedTest
  @EnumSource(names = {"CR_POLYNOMIAL", "BICGSTAB_L"})
  @Tag("host")
  void aFalseLowOfTheRecurrenceIsNeverReturned(Methods methods) {
    Csr a = TestMatrices.neumann(5, 4);
    for (int seed = 0; seed < 50; seed++) {
      double[] b =
          Arrays.stream(multiply(a, randomVector(20, seed))).map(value -> value + 1e-3).toArray();
      Outcome outcome = solve(methods.method, a, b);
      assertThat(outcome.residual).isLessThan(0.01);
      assertThat(outcome.iterations()).isLessThan(1000);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aToleranceBelowRoundingStagnatesSoonAndCanBeChanged(Methods methods) {
    Solver solver = build(methods.method, A);
    double[] b = randomVector(N, 3);
    int ordinary = solve(solver, A, b, new double[N]).assertSolved().iterations();
    solver.setTolerance(Tolerance.DEFAULT.withRtol(1e-25));
    Outcome outcome = solve(solver, A, b, new double[N]);
    assertThat(outcome.result.reason()).isEqualTo(StopReason.STAGNATED);
    assertThat(outcome.residual).isLessThan(1e-14);
    assertThat(outcome.iterations()).isLessThan(5 * ordinary + 10);
  }

  @ParameterizedTest
  @EnumSource
  void nanIsRefusedWithItsPositionAndLeavesNoTrace(Methods methods) {
    Solver solver = build(methods.method, A);
    double[] bad = B.clone();
    bad[5] = Double.NaN;
    assertThatThrownBy(() -> solver.solve(vector(bad), vector(B)))
        .hasMessageContainingAll("entry 5", "of b", "NaN");
    bad[5] = Double.NEGATIVE_INFINITY;
    assertThatThrownBy(() -> solver.solve(vector(B), vector(bad)))
        .hasMessageContainingAll("entry 5", "guess");
    LocalVector spoilt = vector(new double[N]);
    solver.apply(vector(bad), spoilt);
    assertThat(Double.isFinite(spoilt.norm())).isFalse();
    solve(solver, A, B, new double[N]).assertSolved();
  }

  @ParameterizedTest
  @EnumSource
  void anUpdateGivesWhatANewBuildGives(Methods methods) {
    double[] extra = Arrays.stream(randomVector(N, 4)).map(value -> 0.02 + value / 100).toArray();
    Csr changed = A.plus(1, Csr.ofDiagonal(extra)).scaled(1e30);
    Solver solver = build(methods.method, A);
    solve(solver, A, B, new double[N]).assertSolved();
    solver.update(matrix(new MatrixLayout(changed)));
    Outcome updated = solve(solver, changed, B, new double[N]).assertSolved();
    Outcome fresh = solve(methods.method, changed, B);
    assertThat(updated.iterations()).isCloseTo(fresh.iterations(), within(1));
    assertThat(distance(updated.x, fresh.x)).isLessThan(1e-6);
    assertThatThrownBy(() -> solver.update(LocalMatrix.of(grid(9, 7, 0))))
        .hasMessageContaining("pattern has changed");
    solve(solver, changed, B, new double[N]).assertSolved();
  }

  @ParameterizedTest
  @EnumSource
  void misuseGetsAClearError(Methods methods) {
    Solver solver = build(methods.method, A);
    LocalVector b = vector(B);
    assertThatThrownBy(() -> solver.solve(b, b)).hasMessageContaining("same vector");
    assertThatThrownBy(() -> solver.solve(b, vector(new double[3])))
        .hasMessageContaining("x has 3 entries");
    assertThatThrownBy(() -> build(methods.method, TestMatrices.random(4, 6, 1, 1)))
        .hasMessageContaining("square");
    solver.close();
    solver.close();
    assertThatThrownBy(() -> solver.solve(b, vector(B)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("closed");
  }

  @ParameterizedTest
  @EnumSource
  void limitsAndInterruptsAreNamed(Methods methods) {
    Solver solver = build(methods.method, A);
    solver.setTolerance(new Tolerance(0, 0, 1));
    Outcome limited = solve(solver, A, B, new double[N]);
    assertThat(limited.result.reason()).isEqualTo(StopReason.ITERATION_LIMIT);
    assertThat(limited.iterations()).isEqualTo(1);
    Thread.currentThread().interrupt();
    StopReason reason = solver.solve(vector(B), vector(new double[N])).reason();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(reason).isEqualTo(StopReason.INTERRUPTED);
  }

  @ParameterizedTest
  @EnumSource
  void separateSolversShareAMatrixAcrossThreads(Methods methods) throws Exception {
    LocalMatrix shared = matrix(new MatrixLayout(A));
    List<Callable<Outcome>> tasks = new ArrayList<>();
    for (int seed = 0; seed < 3; seed++) {
      double[] b = randomVector(N, seed);
      tasks.add(() -> solve(closeLater(methods.method.build(shared)), A, b, new double[N]));
    }
    try (var threads = Executors.newFixedThreadPool(3)) {
      for (Future<Outcome> outcome : threads.invokeAll(tasks)) {
        outcome.get().assertSolved();
      }
    }
  }
}
