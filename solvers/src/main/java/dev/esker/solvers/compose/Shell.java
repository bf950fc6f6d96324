package dev.esker.solvers.compose;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Precision;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.internal.ParallelMode;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A preconditioner from a user's own code, with the checks and the iteration of any other solver.
 * It also serves as a multigrid smoother: where a level is in float and the user's operator in
 * double, the vectors are converted.
 */
public final class Shell implements Method {
  private final String name;
  private final UnaryOperator<LinearOperator> inverse;

  private final boolean linear;

  private Shell(String name, UnaryOperator<LinearOperator> inverse, boolean linear) {
    this.linear = linear;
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
    return new Shell(name, inverse, false);
  }

  /**
   * Returns a copy that promises to be the same linear map in every application. CG and GMRES then
   * run in their plain forms, which need fewer vectors than the flexible ones.
   */
  public Shell linear() {
    return new Shell(name, inverse, true);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new Applying().start(operator);
  }

  private final class Applying extends AbstractSolver {
    private @Nullable LinearOperator action;

    /** Copies of b and x in the action's precision; null if that is the operator's. */
    private @Nullable Vector convertedB;

    private @Nullable Vector convertedX;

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
      if (convertedB == null && isFloat(preconditionFrom) && !isFloat(action)) {
        convertedB = resources.add(action.newVector());
        convertedX = resources.add(action.newVector());
      }
    }

    private static boolean isFloat(LinearOperator operator) {
      LocalMatrix matrix = Operators.diagonalBlock(operator);
      if (matrix != null) {
        return matrix.precision() == Precision.FLOAT;
      }
      try (Vector sample = operator.newVector()) {
        return sample instanceof LocalVector local && local.precision() == Precision.FLOAT;
      }
    }

    @Override
    protected void approximate(Vector b, Vector x) {
      if (convertedB == null) {
        requireNonNull(action).apply(b, x);
        return;
      }
      convertedB.local().convertFrom(1, b);
      requireNonNull(action).apply(convertedB, requireNonNull(convertedX));
      x.local().convertFrom(1, convertedX);
    }

    /** Unless the user's code is declared linear, CG and GMRES must be flexible. */
    @Override
    protected boolean varies() {
      return !linear;
    }

    @Override
    public String name() {
      return name;
    }
  }
}
