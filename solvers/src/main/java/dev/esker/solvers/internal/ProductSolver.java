package dev.esker.solvers.internal;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.sparse.Csr;
import java.util.ArrayList;
import java.util.List;

/**
 * An explicit approximate inverse: one sparse matrix, or two in turn, in the precision of the
 * operator.
 */
public abstract class ProductSolver extends AbstractSolver {
  private final String name;
  private final List<LocalMatrix> factors = new ArrayList<>();

  protected ProductSolver(String name) {
    this.name = name;
  }

  /** Returns the matrices in the order in which they are applied. */
  protected abstract List<Csr> factors(Csr a, int blockSize);

  @Override
  protected final void setUp(LinearOperator preconditionFrom) {
    resources.close();
    factors.clear();
    LocalMatrix a = matrixOf(preconditionFrom, name);
    for (Csr factor : factors(a.csr(), a.blockSize())) {
      factors.add(
          resources.add(
              LocalMatrix.of(
                  new MatrixLayout(factor)
                      .withBlockSize(a.blockSize())
                      .withPrecision(a.precision()))));
    }
  }

  @Override
  protected final void approximate(Vector b, Vector x) {
    if (factors.size() == 1) {
      factors.getFirst().apply(b, x);
    } else {
      factors.getFirst().apply(b, spare(0));
      factors.getLast().apply(spare(0), x);
    }
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final String view() {
    return name + ": " + factors.getFirst().entries() + " entries\n";
  }
}
