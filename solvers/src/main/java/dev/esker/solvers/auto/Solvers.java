package dev.esker.solvers.auto;

/** The entry point for a caller with no method in mind. */
public final class Solvers {
  private Solvers() {}

  /**
   * Returns the method that inspects the matrix, picks a solver, and takes a stronger one if that
   * stalls.
   */
  public static Auto auto() {
    return new Auto();
  }
}
