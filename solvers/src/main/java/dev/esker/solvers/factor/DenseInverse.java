package dev.esker.solvers.factor;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.DenseBlocks;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.dense.internal.Inverter;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.DenseBatch;
import dev.esker.solvers.internal.ParallelMode;
import dev.esker.sparse.Csr;
import org.jspecify.annotations.Nullable;

/** An explicit inverse: 2 n^3 operations to set up, and 2 n^2 to apply. */
final class DenseInverse extends AbstractSolver {
  private static final String NAME = "the dense inverse";
  private static final int MAX_ROWS = 5000;

  private @Nullable DenseBatch inverse;
  private int rankLoss;

  @Override
  protected ParallelMode parallelMode() {
    return ParallelMode.AGGLOMERATED;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    LocalMatrix matrix = matrixOf(preconditionFrom, NAME);
    int n = matrix.rows();
    if (n > MAX_ROWS) {
      throw new InvalidInputException(NAME + " takes at most " + MAX_ROWS + " rows, not " + n);
    }
    Csr a = matrix.csr();
    double[] values = new double[n * n];
    for (int row = 0; row < n; row++) {
      for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
        values[row * n + a.columnIndex()[k]] = a.values()[k];
      }
    }
    rankLoss = new Inverter(n).invert(values, 0);
    int[] bounds = {0, n};
    inverse =
        resources.replace(
            inverse, new DenseBatch(new DenseBlocks(bounds, bounds, values), matrix.precision()));
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    requireNonNull(inverse).apply(b, x);
  }

  @Override
  public String name() {
    return "dense";
  }

  @Override
  public String view() {
    return "dense inverse: "
        + operator().rows()
        + " rows"
        + (rankLoss == 0 ? "" : ", rank loss " + rankLoss)
        + "\n";
  }

  @Override
  protected boolean isDirect() {
    return true;
  }
}
