package dev.esker.solvers.internal;

/**
 * What a method's residual may do before the solve is given up.
 *
 * @param patience the number of iterations that may pass with no new lowest residual
 * @param erratic whether the residual may rise for a long time and still converge
 * @param drifts whether its recurrence can show a low that x does not have
 */
public record ResidualBehaviour(int patience, boolean erratic, boolean drifts) {
  public static final ResidualBehaviour STATIONARY = new ResidualBehaviour(200, false);

  public ResidualBehaviour(int patience, boolean erratic) {
    this(patience, erratic, false);
  }
}
