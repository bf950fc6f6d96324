package dev.esker.solvers;

import static dev.esker.testing.TestMatrices.grid;
import static dev.esker.testing.TestMatrices.multiply;
import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.solvers.auto.AutoSolver;
import dev.esker.solvers.auto.Solvers;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StoppingCriterionTest extends SolverFixture {
  private static final Csr A = grid(12, 12, 0);
  private static final double[] B = multiply(A, randomVector(A.rows(), 1));

  /** The state's iterate is the true one, also in the middle of a GMRES cycle. */
  @ParameterizedTest
  @EnumSource(
      names = {
        "CG_JACOBI",
        "GMRES",
        "GMRES_GAUSS_SEIDEL",
        "GMRES_SHELL",
        "BICGSTAB",
        "BICGSTAB_L",
        "IDR",
        "MINRES",
        "RICHARDSON_SOR"
      })
  void aCriterionSeesEachIterateOnce(Methods methods) {
    List<Integer> asked = new ArrayList<>();
    Solver solver = build(methods.method, A);
    solver.setStoppingCriterion(
        state -> {
          asked.add(state.iteration());
          double residual = TestMatrices.residual(A, B, state.solution().toArray());
          assertThat(state.residual()).isCloseTo(residual, withinPercentage(0.1));
          return residual < 1e-3;
        });
    Outcome stopped = solve(solver, A, B, new double[B.length]);
    assertThat(stopped.result.reason()).isEqualTo(StopReason.INTERRUPTED);
    assertThat(stopped.residual).isBetween(1e-6, 1e-3);
    assertThat(asked).isEqualTo(IntStream.rangeClosed(0, stopped.iterations()).boxed().toList());
    solver.setStoppingCriterion(null);
    solve(solver, A, B, new double[B.length]).assertSolved();
  }

  @Test
  void criteriaCombine() {
    StoppingCriterion five = StoppingCriterion.iterations(5);
    StoppingCriterion small = StoppingCriterion.residualBelow(1e-4);
    int alone = solve(Krylov.cg().stopWhen(small), A, B).iterations();
    assertThat(alone).isBetween(6, solve(Krylov.cg(), A, B).iterations() - 1);
    assertThat(solve(Krylov.cg().stopWhen(small.and(five)), A, B).iterations()).isEqualTo(alone);
    assertThat(solve(Krylov.cg().stopWhen(small.or(five)), A, B).iterations()).isEqualTo(5);
    assertThat(solve(Krylov.cg().stopWhen(five).stopWhen(small), A, B).iterations()).isEqualTo(5);
  }

  @Test
  void aClockStopsASolveOnlyOnceItHasRunOut() {
    Outcome atOnce = solve(Krylov.cg().stopWhen(StoppingCriterion.timeLimit(Duration.ZERO)), A, B);
    assertThat(atOnce.result.reason()).isEqualTo(StopReason.INTERRUPTED);
    assertThat(atOnce.iterations()).isZero();
    solve(Krylov.cg().stopWhen(StoppingCriterion.timeLimit(Duration.ofDays(1))), A, B)
        .assertSolved();
  }

  @Test
  @Tag("host")
  void theAutomaticSolverCountsThroughAllItsAttempts() {
    Csr indefinite = HardSystems.partlyIndefinite(30);
    Solver solver =
        build(Solvers.auto().memory(60_000).stopWhen(StoppingCriterion.iterations(20)), indefinite);
    Outcome outcome = solve(solver, indefinite, randomVector(900, 1), new double[900]);
    assertThat(((AutoSolver) solver).choices()).hasSizeGreaterThan(1);
    assertThat(outcome.result.reason()).isEqualTo(StopReason.INTERRUPTED);
    assertThat(outcome.iterations()).isEqualTo(20);
  }
}
