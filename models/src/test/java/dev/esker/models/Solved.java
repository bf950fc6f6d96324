package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.esker.LocalVector;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.Method;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.newton.Newton;
import dev.esker.solvers.newton.NewtonResult;
import dev.esker.solvers.newton.NonlinearSystem;
import dev.esker.testing.TestMatrices;
import java.util.Optional;

/** A solve whose residual has been recomputed from the problem, without the solver's help. */
final class Solved<R> {
  final double[] x;
  final R result;
  final Optional<FactorSize> factorSize;

  private Solved(double[] x, R result, Optional<FactorSize> factorSize) {
    this.x = x;
    this.result = result;
    this.factorSize = factorSize;
  }

  /** Solves from zero, and requires |b - A x| / |b| to meet the tolerance. */
  static Solved<SolveResult> of(Problem problem, Method method, double tolerance) {
    try (var a = problem.operator();
        var b = LocalVector.of(problem.rightHandSide());
        var x = a.newVector();
        var solver = method.build(a)) {
      SolveResult result = solver.solve(b, x);
      assertThat(TestMatrices.residual(problem.matrix(), problem.rightHandSide(), x.toArray()))
          .isLessThan(1.001 * tolerance);
      return new Solved<>(x.toArray(), result, solver.factorSize());
    }
  }

  /** Solves from the initial guess, and requires |F(x)| to fall by a factor of 1e8. */
  static Solved<NewtonResult> of(NonlinearProblem problem, Newton method) {
    double[] x = problem.initialGuess();
    try (var solver = method.build()) {
      NewtonResult result = solver.solve(problem.stages(), x);
      assertThat(result.converged()).isTrue();
      NonlinearSystem system = problem.stages().getLast();
      double[] zero = new double[x.length];
      assertThat(TestMatrices.distance(system.residual(x), zero))
          .isLessThan(
              1.001e-8 * TestMatrices.distance(system.residual(problem.initialGuess()), zero));
      return new Solved<>(x, result, Optional.empty());
    }
  }
}
