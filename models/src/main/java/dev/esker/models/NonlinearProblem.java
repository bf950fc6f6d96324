package dev.esker.models;

import dev.esker.solvers.newton.NonlinearSystem;
import java.util.List;

/** A model's nonlinear system F(x) = 0, with an initial guess and the stages of continuation. */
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

  /** Returns the systems of continuation, easiest first. The last is the model's own. */
  public List<NonlinearSystem> stages() {
    return stages;
  }

  /** Returns a copy of the initial guess, which has the boundary values. */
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
