package dev.esker.solvers.multigrid;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedOperator;

/** Any preconditioner M as a smoother: each step is x = x + M (b - A x). */
final class RichardsonSmoother implements Smoother {
  private final LevelOperator matrix;
  private final Solver preconditioner;
  private final Vector residual;
  private final Vector correction;

  RichardsonSmoother(Method method, LevelMatrix a, MatrixLayout layout, LevelResources resources) {
    LinearOperator operator;
    if (a.isSerial()) {
      LocalMatrix stored = resources.add(LocalMatrix.of(layout));
      matrix = LevelOperator.of(stored, a.distributed(), layout);
      operator = stored;
    } else {
      DistributedOperator stored =
          resources.add(
              new DistributedOperator(
                  a.distributed().rowsScaled(_ -> layout.scale()),
                  Structure.none().withBlockSize(a.blockSize()),
                  layout.precision()));
      matrix = new LevelOperator(stored.local(), stored.offDiagonal(), stored.ranks());
      operator = stored;
    }
    preconditioner = resources.solver("smoother", method, operator);
    residual = resources.add(matrix.newVector());
    correction = resources.add(matrix.newVector());
  }

  @Override
  public LevelOperator matrix() {
    return matrix;
  }

  @Override
  public Numbering numbering() {
    return Numbering.NATURAL;
  }

  @Override
  public void presmooth(Vector b, Vector x, int steps) {
    preconditioner.apply(b, x);
    postsmooth(b, x, steps - 1);
  }

  @Override
  public void postsmooth(Vector b, Vector x, int steps) {
    for (int step = 0; step < steps; step++) {
      matrix.residual(b, x, residual);
      preconditioner.apply(residual, correction);
      x.axpy(1, correction);
    }
  }

  @Override
  public String view() {
    return preconditioner.view();
  }
}
