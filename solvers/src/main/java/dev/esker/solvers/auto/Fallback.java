package dev.esker.solvers.auto;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.Tolerance;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;

/**
 * Judges an attempt that has not converged: whether to go on with it, or to try the next method.
 */
final class Fallback {
  /** A method is judged after this many iterations. */
  static final int TRIAL_ITERATIONS = 100;

  /** It goes on if its rate promises the tolerance within this many more. */
  static final int FURTHER_ITERATIONS = 300;

  /**
   * A residual below this many roundings of |A| |x| is the arithmetic's fault, not the method's.
   */
  private static final double ROUNDINGS = 10;

  private Fallback() {}

  /** Extrapolates the rate of a trial's second half. */
  static boolean isPromising(SolveResult trial, Tolerance tolerance, double bNorm) {
    double halfway = trial.history().get(trial.history().size() / 2);
    double projected =
        trial.residual()
            * Math.pow(trial.residual() / halfway, 2.0 * FURTHER_ITERATIONS / TRIAL_ITERATIONS);
    return projected <= Math.max(tolerance.rtol(), tolerance.atol() / bNorm);
  }

  /** Tells whether a solve stagnated at a residual that no other method could lower. */
  static boolean isAtRoundingLevel(
      SolveResult result, LinearOperator operator, Vector b, Vector x) {
    LocalMatrix matrix = Operators.stored(operator);
    if (result.reason() != StopReason.STAGNATED || matrix == null) {
      return false;
    }
    Csr a = matrix.csr();
    double[] values = x.toArray();
    double norm = b.norm();
    double squares = 0;
    for (int row = 0; row < a.rows(); row++) {
      double sum = 0;
      for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
        sum += Math.abs(a.values()[k] * values[a.columnIndex()[k]]) / norm;
      }
      squares += sum * sum;
    }
    return result.residual() <= ROUNDINGS * Math.ulp(0.5) * Math.sqrt(squares);
  }
}
