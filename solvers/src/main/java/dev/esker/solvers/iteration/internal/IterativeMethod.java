package dev.esker.solvers.iteration.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.vectors.internal.Workspace;
import org.jspecify.annotations.Nullable;

/** What an {@link Iteration} needs of the method that it runs. */
public interface IterativeMethod {
  /** Returns the system's operator, with no scaling. */
  LinearOperator operator();

  ResidualBehaviour residualBehaviour();

  /**
   * Improves x for as long as {@link Iteration#continues} says. It must take its products and its
   * preconditioned vectors through the run's {@link Iteration#scaling}.
   *
   * @param r the residual of x, divided by its norm {@code run.scale()}; it may be overwritten
   */
  void iterate(Iteration run, Vector r, Vector x);

  /**
   * Returns the iterate in the middle of a cycle: x, unless the method updates x only at the end.
   */
  Vector currentIterate(Iteration run, Vector x);

  /** Returns the method's work vectors, which hold nothing between cycles. */
  Workspace work();

  /** Tells whether the preconditioner is a complete factorisation. */
  boolean isDirect();

  /**
   * Tells whether there is a preconditioner, so that the eigenvalues of A M are at most about 1.
   */
  boolean isPreconditioned();

  /** z = M r, by the preconditioner with no refinement. */
  void estimateSolution(Vector r, Vector z);

  /** Tells whether the method is only meant for a symmetric operator. */
  boolean needsSymmetry();

  /** Returns the null vectors that the caller has given, if any. */
  @Nullable NullSpace declaredNullSpace();
}
