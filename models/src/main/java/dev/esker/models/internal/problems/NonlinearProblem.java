package dev.esker.models.internal.problems;

import dev.esker.solvers.newton.NonlinearSystem;
import java.util.List;

/** A nonlinear system, with a way to reach its solution. */
public final class NonlinearProblem {
  private final List<NonlinearSystem> stages;
  private final double[] initialGuess;
  private final Problem firstStep;

  NonlinearProblem(
      List<? extends NonlinearSystem> stages, double[] initialGuess, Problem firstStep) {
    this.stages = List.copyOf(stages);
    this.initialGuess = initialGuess;
    this.firstStep = firstStep;
  }

  /** Returns ever harder systems, for continuation. The last is the problem's own. */
  public List<NonlinearSystem> stages() {
    return stages;
  }

  /** Returns a new copy of the first x, which has the boundary values. */
  public double[] initialGuess() {
    return initialGuess.clone();
  }

  /**
   * Returns the system J d = -F at the initial guess. Every Jacobian has its fields and pattern.
   */
  public Problem firstStep() {
    return firstStep;
  }
}
