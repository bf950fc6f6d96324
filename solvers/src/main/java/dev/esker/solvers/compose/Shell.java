package dev.esker.solvers.compose;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.ParallelMode;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A preconditioner from a user's own code, with the checks and the iteration of any other solver.
 */
public final class Shell implements Method {
  private final String name;
  private final UnaryOperator<LinearOperator> inverse;

  private Shell(String name, UnaryOperator<LinearOperator> inverse) {
    this.name = name;
    this.inverse = inverse;
  }

  /**
   * Describes the preconditioner.
   *
   * @param inverse makes an approximate inverse of an operator, at the build and at each update. It
   *     moves with the solver and, if it is {@link AutoCloseable}, closes with it.
   */
  public static Shell of(String name, UnaryOperator<LinearOperator> inverse) {
    return new Shell(name, inverse);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new Applying().start(operator);
  }

  private final class Applying extends AbstractSolver {
    private @Nullable LinearOperator action;

    @Override
    protected ParallelMode parallelMode() {
      return ParallelMode.DISTRIBUTED;
    }

    @Override
    protected void setUp(LinearOperator preconditionFrom) {
      action = resources.replace(action, inverse.apply(preconditionFrom));
      if (action.rows() != operator().rows() || action.columns() != operator().rows()) {
        throw new InvalidInputException(
            name
                + " gave an inverse of "
                + action.rows()
                + " x "
                + action.columns()
                + " for "
                + operator().rows()
                + " rows");
      }
    }

    @Override
    protected void approximate(Vector b, Vector x) {
      requireNonNull(action).apply(b, x);
    }

    /** Nothing is known of the user's code, so CG and GMRES must be flexible. */
    @Override
    protected boolean varies() {
      return true;
    }

    @Override
    public String name() {
      return name;
    }
  }
}
