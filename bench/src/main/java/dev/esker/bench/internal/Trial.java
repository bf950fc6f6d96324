package dev.esker.bench.internal;

import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.models.Problem;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.Method;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.options.Options;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One measurement of a study: set-up and one solve from zero, timed apart. Set-up covers all that
 * follows assembly, including the multigrid levels and moving the data to the back end.
 */
final class Trial {
  /**
   * The papers stop on the residual's norm alone, so the studies that repeat their tables do too.
   */
  static final Options PLAIN_TEST = Options.parse("-ksp_norm_type unpreconditioned");

  private final Optional<FactorSize> factorSize;
  private final SolveResult result;
  private final double[] solution;
  private final double setupSeconds;
  private final double solveSeconds;

  Trial(Problem problem, Method method, Backend backend) {
    this(problem::operator, problem.rightHandSide(), method, backend);
  }

  /** Runs on a new operator from the supplier, and closes it. */
  Trial(
      Supplier<StructuredOperator> operators,
      double[] rightHandSide,
      Method method,
      Backend backend) {
    try (StructuredOperator a = operators.get()) {
      long start = System.nanoTime();
      try (var solver = method.build(a)) {
        solver.moveTo(backend);
        backend.finish();
        long ready = System.nanoTime();
        try (Vector b = a.newVector();
            Vector x = a.newVector()) {
          b.setAll(rightHandSide);
          result = solver.solve(b, x);
          solution = x.toArray();
        }
        solveSeconds = (System.nanoTime() - ready) * 1e-9;
        setupSeconds = (ready - start) * 1e-9;
        factorSize = solver.factorSize();
      }
    }
  }

  Optional<FactorSize> factorSize() {
    return factorSize;
  }

  SolveResult result() {
    return result;
  }

  double[] solution() {
    return solution;
  }

  double setupSeconds() {
    return setupSeconds;
  }

  double solveSeconds() {
    return solveSeconds;
  }
}
