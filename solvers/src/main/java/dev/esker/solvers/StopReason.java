package dev.esker.solvers;

/** Why a solve ended. */
public enum StopReason {
  CONVERGED("the recomputed residual meets the tolerance, however the equations are scaled"),
  ITERATION_LIMIT("the iteration limit was reached"),
  STAGNATED(
      "the residual stopped falling: the tolerance is below rounding error, the system has no solution, or the method is too weak for it"),
  DIVERGED("the residual grew without bound"),
  BREAKDOWN("the method met a division by zero; try GMRES"),
  INDEFINITE_MATRIX("CG found that the matrix is not definite; try GMRES"),
  INDEFINITE_PRECONDITIONER("the preconditioner is not definite, as CG and MINRES need; try GMRES"),
  NOT_FINITE("a NaN or an infinity arose"),
  INTERRUPTED("the thread was interrupted, or the caller's stopping criterion was met");

  private final String explanation;

  StopReason(String explanation) {
    this.explanation = explanation;
  }

  /** Returns the reason in a few words. */
  public String explanation() {
    return explanation;
  }
}
