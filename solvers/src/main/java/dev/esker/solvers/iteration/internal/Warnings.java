package dev.esker.solvers.iteration.internal;

import java.util.Locale;

/** The words in which a solve explains a doubtful x. */
final class Warnings {
  static final String UNSYMMETRIC =
      "The matrix is not symmetric, which this method needs; use GMRES.";

  private Warnings() {}

  static String inconsistent(double share, long nullVectors, boolean leastSquares) {
    return String.format(
        Locale.ROOT,
        "The system has no solution: the matrix is singular, with %,d null vector%s found, and a share of %.2e of b lies outside its range. %s",
        nullVectors,
        nullVectors == 1 ? "" : "s",
        share,
        leastSquares
            ? "x is the least-squares solution."
            : "The search for the least-squares solution did not converge.");
  }

  static String badlyScaled(double backwardError) {
    return String.format(
        Locale.ROOT,
        "The residual is small only because a few large equations dominate it: the backward error is %.1e, and x may be wrong.",
        backwardError);
  }

  static String atRoundingLevel(double residual) {
    return String.format(
        Locale.ROOT,
        "x is as good as the arithmetic allows: rounding alone leaves a relative residual of %.1e.",
        residual);
  }
}
