package dev.esker.solvers;

import static dev.esker.testing.TestMatrices.distance;
import static dev.esker.testing.TestMatrices.grid;
import static dev.esker.testing.TestMatrices.multiply;
import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.solvers.HardSystems.Case;
import dev.esker.solvers.auto.AutoSolver;
import dev.esker.solvers.auto.Solvers;
import dev.esker.solvers.factor.Direct;
import dev.esker.solvers.factor.Ilu;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.solvers.multigrid.Amg;
import dev.esker.solvers.options.Options;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The hard cases at sizes where the automatic solver iterates, and matrices are packed. */
@Tag("host")
class AccuracyTest extends SolverFixture {
  private static final int SIDE = 360;
  private static final Method GMRES_AMG = Options.parse("-ksp_type gmres -pc_type gamg").toMethod();
  private static final Krylov CG_AMG = Krylov.cg().preconditioner(Amg.smoothedAggregation());

  @Test
  void badlyScaledSystemsAreSolvedWithNoWarning() {
    for (Case system :
        List.of(
            HardSystems.penalty(SIDE, 1e30),
            HardSystems.penalty(SIDE, 1e9),
            HardSystems.unitRows(SIDE, 1e-14),
            HardSystems.twoFields(250, 1e20))) {
      // With this little memory no complete factor fits.
      for (Method method : List.of(Solvers.auto().memory(40_000_000), GMRES_AMG)) {
        Solver solver = build(method, system.a);
        Outcome outcome =
            solve(solver, system.a, system.b, new double[system.b.length]).assertSolved();
        assertThat(solver.name()).doesNotEndWith(" lu").doesNotEndWith("cholesky");
        assertThat(system.error(outcome.x)).isLessThan(1e-5);
        assertThat(outcome.result.accuracy().warnings()).isEmpty();
      }
    }
  }

  @Test
  void thePlainTestIsFooledButSaysSo() {
    Case system = HardSystems.penalty(40, 1e30);
    Outcome outcome =
        solve(
                Options.parse("-ksp_type cg -pc_type gamg -ksp_norm_type unpreconditioned")
                    .toMethod(),
                system.a,
                system.b)
            .assertSolved();
    assertThat(outcome.iterations()).isOne();
    assertThat(system.error(outcome.x)).isGreaterThan(0.01);
    assertThat(outcome.result.toString()).contains("x may be wrong");

    // The backward error by a plain loop; every entry of x is between 0.5 and 3.5.
    double[] r = multiply(system.a, outcome.x);
    double[] terms =
        multiply(
            system.a.withValues(Arrays.stream(system.a.values()).map(Math::abs).toArray()),
            Arrays.stream(outcome.x).map(Math::abs).toArray());
    double componentwise =
        Math.sqrt(
            IntStream.range(0, r.length)
                .mapToDouble(
                    i -> Math.pow((system.b[i] - r[i]) / (terms[i] + Math.abs(system.b[i])), 2))
                .average()
                .orElseThrow());
    assertThat(outcome.result.backwardError()).isBetween(componentwise / 10, componentwise);
  }

  @Test
  void anOperatorWithNoEntriesIsTestedToo() {
    Case system = HardSystems.penalty(40, 1e30);
    LinearOperator product =
        LinearOperator.of(
            system.b.length, (x, y) -> System.arraycopy(multiply(system.a, x), 0, y, 0, y.length));
    Solver solver = closeLater(CG_AMG.build(product, closeLater(LocalMatrix.of(system.a))));
    assertThat(
            system.error(
                solve(solver, system.a, system.b, new double[system.b.length]).assertSolved().x))
        .isLessThan(1e-6);
  }

  /**
   * A point load, whose x decays by a hundred orders or is zero upstream, is the test's worst case.
   */
  @Test
  void wellScaledSystemsPayAtMostTwoIterations() {
    int n = 80 * 80;
    double[] point = new double[n];
    point[n / 2 + 40] = 1;
    Csr screened = grid(80, 80, 0).plus(1, HardSystems.diagonal(n, _ -> 20));
    for (Csr a : List.of(grid(80, 80, 0), grid(80, 80, 1000), screened)) {
      for (double[] b :
          List.of(point, randomVector(n, 1), multiply(a, HardSystems.smooth(80, 1)))) {
        for (Method preconditioner :
            List.of(Amg.pairwiseAggregation(), Ilu.levels(0), Direct.lu())) {
          Krylov method = Krylov.gmres().restart(200).preconditioner(preconditioner);
          Outcome outcome = solve(method, a, b).assertSolved();
          assertThat(outcome.iterations())
              .isLessThanOrEqualTo(solve(method.plainResidualTest(), a, b).iterations() + 2);
          assertThat(outcome.result.accuracy().warnings()).isEmpty();
        }
      }
    }
  }

  /** The grid's Laplacian has the 2-norm condition number cot^2(pi / (2 n + 2)). */
  @Test
  void theConditionEstimateIsWithinASmallFactor() {
    Csr a = grid(60, 60, 0);
    double exact = Math.pow(Math.tan(Math.PI / 122), -2);
    for (Method method : List.of(Krylov.cg(), CG_AMG, GMRES_AMG, Direct.cholesky())) {
      Outcome outcome = solve(method, a, NullSpace.constants().vector(0, a.rows())).assertSolved();
      assertThat(outcome.result.accuracy().conditionEstimate().orElseThrow())
          .isBetween(exact / 4, 4 * exact);
    }
  }

  @Test
  void aWeaklyGroundedNetworkGetsAWarningWhoseToleranceHelps() {
    var random = new Random(7);
    Csr a =
        HardSystems.network(60, () -> Math.pow(10, random.nextDouble(-4, 4)))
            .plus(1, HardSystems.diagonal(3600, i -> i == 0 ? 1e-2 : 0));
    var system = new Case(a, HardSystems.smooth(60, 1));
    Krylov method = Krylov.gmres().restart(300).preconditioner(Ilu.threshold(1e-3));
    Outcome outcome = solve(method, a, system.b).assertSolved();
    double error = system.error(outcome.x);
    assertThat(error).isGreaterThan(1e-5);
    assertThat(outcome.result.accuracy().errorEstimate().orElseThrow())
        .isBetween(error / 10, 100 * error);
    String warning = outcome.result.accuracy().warnings().getFirst();
    assertThat(warning).contains("ill-conditioned", "can be trusted");
    double advised = Double.parseDouble(warning.replaceAll(".*tolerance of (\\S+) .*", "$1"));
    assertThat(system.error(solve(method.rtol(advised), a, system.b).x)).isLessThan(error / 100);
  }

  @Test
  void manyFloatingPartsAreSolvedOneByOne() {
    var random = new Random(3);
    Csr a = HardSystems.network(420, () -> random.nextDouble() < 0.6 ? 1 : 0);
    double[] consistent = multiply(a, HardSystems.smooth(420, 1));
    var solver = (AutoSolver) build(Solvers.auto(), a);
    assertThat(
            solve(solver, a, consistent, new double[a.rows()])
                .assertSolved()
                .result
                .accuracy()
                .warnings())
        .isEmpty();

    double[] b = Arrays.stream(consistent).map(value -> value + 1e-6).toArray();
    Outcome outcome = solve(solver, a, b, new double[a.rows()]);
    assertThat(outcome.result.reason()).isEqualTo(StopReason.STAGNATED);
    assertThat(outcome.iterations()).isLessThan(100);
    assertThat(distance(multiply(a, outcome.x), consistent)).isLessThan(1e-7);
    assertThat(solver.choices()).singleElement().asString().contains("gamg");
  }

  /** GMRES can lower its estimate without end by letting x grow along the null vector. */
  @Test
  void aDirectSolverSeesAnInconsistencyAtOnce() {
    Csr a = TestMatrices.neumann(10, 10);
    for (int seed = 0; seed < 20; seed++) {
      double[] consistent = multiply(a, randomVector(100, seed));
      Outcome outcome =
          solve(Solvers.auto(), a, Arrays.stream(consistent).map(value -> value + 0.01).toArray());
      assertThat(outcome.iterations()).isLessThan(8);
      assertThat(distance(multiply(a, outcome.x), consistent)).isLessThan(1e-8);
    }
  }

  /** D L D has the null vector D^-1 1, which no rule about constants finds. */
  @Test
  void theNullVectorOfASymmetricMatrixIsFoundByTheSolver() {
    int n = 900;
    Csr d = HardSystems.diagonal(n, i -> 1 + 0.3 * Math.sin(0.01 * i));
    Csr a = d.times(TestMatrices.neumann(30, 30)).times(d);
    double[] consistent = multiply(a, randomVector(n, 1));
    double[] b =
        IntStream.range(0, n).mapToDouble(i -> consistent[i] + 1e-3 / d.get(i, i)).toArray();
    for (Method method : List.of(CG_AMG, Direct.cholesky(), Solvers.auto())) {
      Outcome outcome = solve(method, a, b);
      assertThat(outcome.result.accuracy().inconsistency())
          .isCloseTo(TestMatrices.distance(consistent, b), withinPercentage(0.01));
      assertThat(distance(multiply(a, outcome.x), consistent)).isLessThan(1e-7);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20, SIDE})
  void theAutomaticSolverChoosesAgainWhenValuesLoseSymmetryInPlace(int side) {
    Csr csr = grid(side, side, 0);
    LocalMatrix a = LocalMatrix.of(csr);
    var solver = (AutoSolver) build(Solvers.auto(), a);
    double[] exact = randomVector(csr.rows(), 1);
    solve(solver, csr, multiply(csr, exact), new double[exact.length]).assertSolved();

    Arrays.setAll(csr.values(), k -> 3 * csr.values()[k]);
    solver.update(a);
    solve(solver, csr, multiply(csr, exact), new double[exact.length]).assertSolved();
    assertThat(solver.choices()).hasSize(1);

    System.arraycopy(grid(side, side, 3).values(), 0, csr.values(), 0, csr.entries());
    solver.update(a);
    Outcome outcome =
        solve(solver, csr, multiply(csr, exact), new double[exact.length]).assertSolved();
    assertThat(distance(outcome.x, exact)).isLessThan(1e-5);
    assertThat(solver.choices()).element(1).asString().contains("not symmetric");
    assertThatThrownBy(() -> solver.update(LocalMatrix.of(grid(side / 2, 2 * side, 0))))
        .hasMessageContaining("pattern has changed");
  }

  @Test
  void aMethodForSymmetricMatricesSaysThatNewValuesAreNot() {
    Csr unsymmetric = grid(20, 20, 30);
    Solver cholesky = build(Direct.cholesky(), grid(20, 20, 0));
    assertThatThrownBy(() -> cholesky.update(LocalMatrix.of(unsymmetric)))
        .hasMessageContaining("needs a symmetric matrix");
    Solver cg = build(Krylov.cg().maxIterations(200), grid(20, 20, 0));
    cg.update(closeLater(LocalMatrix.of(unsymmetric)));
    assertThat(solve(cg, unsymmetric, randomVector(400, 1), new double[400]).result.toString())
        .contains("not symmetric");
  }
}
