package dev.esker.solvers.iteration.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;

/** What an {@link Iteration} needs of the method that it runs. */
public interface IterativeMethod {
  LinearOperator operator();

  ResidualBehaviour residualBehaviour();

  /**
   * Improves x for as long as {@link Iteration#continues} says.
   *
   * @param r the residual of x, divided by its norm {@code run.scale()}; it may be overwritten
   */
  void iterate(Iteration run, Vector r, Vector x);

  /**
   * Returns the iterate in the middle of a cycle: x, unless the method updates x only at the end.
   */
  Vector currentIterate(Iteration run, Vector x);
}
