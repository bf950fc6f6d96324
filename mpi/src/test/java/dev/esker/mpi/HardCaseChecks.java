package dev.esker.mpi;

import static dev.esker.testing.TestMatrices.distance;
import static dev.esker.testing.TestMatrices.grid;
import static dev.esker.testing.TestMatrices.multiply;
import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;

import dev.esker.solvers.Method;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.Solver;
import dev.esker.solvers.auto.Solvers;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.solvers.options.Options;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Badly scaled and singular systems on global matrices, against known solutions. */
record HardCaseChecks(Share share) {
  private static final int N = 24 * 18;
  private static final String AMG = "-ksp_type cg -pc_type gamg -pc_gamg_coarse_eq_limit 20";

  private static final class Solved {
    SolveResult result;
    double[] x;
  }

  void run() {
    penalty();
    floatingParts();
    aPointLoadCostsNoMore();
    oneRankStopsAll();
  }

  private static Csr diagonal(IntToDoubleFunction entry) {
    return Csr.ofDiagonal(IntStream.range(0, N).mapToDouble(entry).toArray());
  }

  private static Method method(String options) {
    return Options.parse(options).toMethod();
  }

  /** Only the first rank with rows has the huge ones. */
  private void penalty() {
    Csr a = TestMatrices.neumann(24, 18).plus(1, diagonal(i -> i < 24 ? 1e30 : 0));
    double[] exact = Arrays.stream(randomVector(N, 1)).map(value -> 3 + value).toArray();
    for (Method method :
        List.of(method(AMG), method("-pc_type ilu -ksp_gmres_restart 200"), Solvers.auto())) {
      Solved solved = solve(method, a, multiply(a, exact));
      assertThat(solved.result.converged()).isTrue();
      assertThat(distance(solved.x, exact)).isLessThan(1e-6);
    }
  }

  /** Two parts interleave, so that each spans all ranks; and one row is empty. */
  private void floatingParts() {
    Csr half = TestMatrices.neumann(12, 18);
    Csr none = Csr.builder(N / 2, N / 2).build();
    Csr both =
        Csr.ofBlocks(new Csr[] {half, none}, new Csr[] {none, half})
            .permute(IntStream.range(0, N).map(i -> i % 2 * N / 2 + i / 2).toArray());
    Csr a =
        Csr.ofBlocks(
            new Csr[] {both, Csr.builder(N, 1).build()},
            new Csr[] {Csr.builder(1, N).build(), Csr.builder(1, 1).build()});
    double[] consistent = multiply(a, randomVector(N + 1, 1));
    Solved solved = solve(method(AMG), a, consistent);
    assertThat(TestMatrices.residual(a, consistent, solved.x)).isLessThan(1e-8);
    assertThat(solved.x[N]).isZero();

    double[] b =
        IntStream.rangeClosed(0, N)
            .mapToDouble(i -> consistent[i] + (i % 2 == 0 ? 1e-3 : -3e-3))
            .toArray();
    for (Method method : List.of(method(AMG), Solvers.auto())) {
      solved = solve(method, a, b);
      assertThat(solved.result.toString())
          .contains("STAGNATED", "row " + N + " ", "3 null vectors");
      assertThat(distance(multiply(a, solved.x), consistent)).isLessThan(1e-7);
    }
  }

  /** The last ranks hold only the far end of the decay. */
  private void aPointLoadCostsNoMore() {
    Csr a = grid(24, 18, 0).plus(1, diagonal(_ -> 20));
    double[] b = new double[N];
    b[0] = 1;
    String jacobi = "-ksp_type cg -pc_type jacobi";
    assertThat(solve(method(jacobi), a, b).result.iterations())
        .isLessThanOrEqualTo(
            solve(method(jacobi + " -ksp_norm_type unpreconditioned"), a, b).result.iterations()
                + 2);
  }

  private void oneRankStopsAll() {
    Method stopping =
        Krylov.cg().stopWhen(state -> share.world().rank() == 0 && state.iteration() == 3);
    assertThat(solve(stopping, grid(24, 18, 0), randomVector(N, 1)).result.iterations())
        .isEqualTo(3);
  }

  private Solved solve(Method method, Csr a, double[] b) {
    try (GlobalMatrix matrix = share.matrix(a);
        GlobalVector right = share.vector(b);
        GlobalVector x = share.vector(new double[b.length]);
        Solver solver = method.build(matrix)) {
      solver.moveTo(TestMatrices.backend());
      var solved = new Solved();
      solved.result = solver.solve(right, x);
      solved.x = share.whole(x);
      return solved;
    }
  }
}
