package dev.esker.solvers;

import static dev.esker.testing.TestMatrices.grid;
import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.compose.Shell;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.solvers.multigrid.Coarsening;
import dev.esker.solvers.multigrid.Multigrid;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A coarsening and a smoother from outside the library. */
class OwnMultigridPartsTest extends SolverFixture {
  /** Linear interpolation from every other point of a line. */
  private static Csr everyOther(Csr a) {
    CsrBuilder p = Csr.builder(a.rows(), a.rows() / 2);
    for (int coarse = 0; coarse < a.rows() / 2; coarse++) {
      p.add(2 * coarse, coarse, 0.5).add(2 * coarse + 1, coarse, 1);
      if (2 * coarse + 2 < a.rows()) {
        p.add(2 * coarse + 2, coarse, 0.5);
      }
    }
    return p.build();
  }

  private static Csr line(int n) {
    return grid(n, 1, 0).plus(-2, Csr.ofDiagonal(NullSpace.constants().vector(0, n)));
  }

  private static LinearOperator dampedJacobi(LinearOperator level) {
    double[] diagonal = StructuredOperator.from(level).orElseThrow().diagonal();
    return LocalMatrix.of(Csr.ofDiagonal(Arrays.stream(diagonal).map(d -> 0.6 / d).toArray()));
  }

  @Test
  void iterationsDoNotGrowWithTheMeshAndAnUpdateKeepsTheProlongations() {
    var calls = new AtomicInteger();
    Coarsening counted =
        (a, _, _) -> {
          calls.incrementAndGet();
          return everyOther(a);
        };
    Method method =
        Krylov.cg()
            .preconditioner(
                Multigrid.coarsenedBy(counted)
                    .coarseSize(8)
                    .smoother(Shell.of("damped", OwnMultigridPartsTest::dampedJacobi).linear()));
    for (int n : new int[] {63, 511}) {
      double[] b = randomVector(n, 1);
      Solver solver = build(method, line(n));
      assertThat(solve(solver, line(n), b, new double[n]).assertSolved().iterations())
          .isLessThan(14);
      assertThat(solver.view()).contains("in float", "damped", ": 7 rows");
      int before = calls.get();
      Csr scaled = line(n).scaled(1e9);
      solver.update(matrix(new MatrixLayout(scaled)));
      solve(solver, scaled, b, new double[n]).assertSolved();
      assertThat(calls).hasValue(before);
    }
  }

  @Test
  void aProlongationOfTheWrongSizeIsRefused() {
    assertThatThrownBy(
            () ->
                build(
                    Multigrid.coarsenedBy((_, _, _) -> Csr.ofDiagonal(1, 1)).coarseSize(8),
                    line(63)))
        .hasMessage("prolongation 0 has 2 rows, but its level has 63");
  }

  /** Plain GMRES applies the preconditioner once more at the end; the flexible form does not. */
  @Test
  @Tag("host")
  void aLinearShellGetsThePlainMethod() {
    Csr a = grid(6, 6, 0);
    var applications = new AtomicInteger();
    Shell identity =
        Shell.of(
            "identity",
            operator ->
                LinearOperator.of(
                    operator.rows(),
                    (b, x) -> {
                      applications.incrementAndGet();
                      System.arraycopy(b, 0, x, 0, b.length);
                    }));
    int iterations =
        solve(Krylov.gmres().preconditioner(identity), a, randomVector(36, 1))
            .assertSolved()
            .iterations();
    int flexible = applications.getAndSet(0);
    assertThat(
            solve(Krylov.gmres().preconditioner(identity.linear()), a, randomVector(36, 1))
                .assertSolved()
                .iterations())
        .isEqualTo(iterations);
    assertThat(applications).hasValue(flexible + 1);
  }
}
