package dev.esker.solvers.iteration.internal;

/**
 * How a method's residual norm behaves when all is well, which tells how long to wait for it.
 *
 * @param patience the number of iterations that may pass with no new minimum
 * @param erratic whether the norm may rise for a long time and still converge
 * @param drifts whether the recurrence's residual can fall below the true one, b - A x
 */
public record ResidualBehaviour(int patience, boolean erratic, boolean drifts) {
  public static final ResidualBehaviour STATIONARY = new ResidualBehaviour(200, false);

  public ResidualBehaviour(int patience, boolean erratic) {
    this(patience, erratic, false);
  }
}
