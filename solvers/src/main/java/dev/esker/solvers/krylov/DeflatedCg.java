package dev.esker.solvers.krylov;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Structure;
import dev.esker.solvers.dense.internal.Inverter;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.Scaling;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Deflated CG (Nicolaides, 1987; Saad, Yeung, Erhel and Guyomarc'h, 2000), in the form that
 * rounding does not upset (A-DEF2 of Tang, Nabben, Vuik and Erlangga, 2009). It solves exactly on
 * the span of a few vectors W. A step costs one reduction more than CG's, and three passes over W.
 */
final class DeflatedCg extends Cg {
  private static final int MOST_VECTORS = 200;

  /** The columns of W, and those of A W. */
  private Vector[] basis = {};

  private Vector[] images = {};

  /** The inverse of the coarse matrix E = W^T A W, row by row. */
  private double[] inverse = {};

  /** The right-hand side and the solution of a coarse solve. */
  private double[] coarseB = {};

  private double[] coarseX = {};

  DeflatedCg(Krylov method) {
    super(method);
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    super.setUp(preconditionFrom);
    moveResourcesToOperator();
    if (basis.length == 0) {
      makeBasis();
    }
    int count = basis.length;
    inverse = new double[count * count];
    for (int j = 0; j < count; j++) {
      operator().apply(basis[j], images[j]);
      images[j].dots(basis, count, coarseB);
      System.arraycopy(coarseB, 0, inverse, j * count, count);
    }
    new Inverter(count).invert(inverse, 0);
  }

  private void makeBasis() {
    int rows = operator().rows();
    Structure structure = Structure.of(operator());
    NullSpace space =
        method.deflated != null
            ? method.deflated
            : structure
                .nearNullSpace()
                .map(Supplier::get)
                .orElseGet(() -> NullSpace.translations(structure.blockSize()));
    int blocks =
        Math.clamp((int) Ranks.of(operator()).max(rows) / space.dimension(), 1, method.order);
    if ((long) blocks * space.dimension() > MOST_VECTORS) {
      throw new InvalidInputException(
          "deflation takes at most "
              + MOST_VECTORS
              + " vectors, not "
              + space.dimension()
              + " on each of "
              + blocks
              + " blocks");
    }
    basis = new Vector[blocks * space.dimension()];
    images = new Vector[basis.length];
    coarseB = new double[basis.length];
    coarseX = new double[basis.length];
    for (int j = 0; j < basis.length; j++) {
      double[] values = space.vector(j / blocks, rows);
      Arrays.fill(values, 0, Parallel.cut(rows, j % blocks, blocks), 0);
      Arrays.fill(values, Parallel.cut(rows, j % blocks + 1, blocks), rows, 0);
      basis[j] = resources.add(operator().newVector());
      basis[j].setAll(values);
      images[j] = resources.add(operator().newVector());
    }
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Scaling scaling = run.scaling();
    if (scaling == null) {
      deflateAndIterate(run, r, x);
      return;
    }
    // W and A W must be those of the scaled system. The scales are powers of two, so this is exact.
    Stream.of(basis).forEach(scaling::unscale);
    Stream.of(images).forEach(scaling::scale);
    try {
      deflateAndIterate(run, r, x);
    } finally {
      Stream.of(basis).forEach(scaling::scale);
      Stream.of(images).forEach(scaling::unscale);
    }
  }

  private void deflateAndIterate(Iteration run, Vector r, Vector x) {
    // The first step is x = x + W E^-1 W^T r, which leaves r orthogonal to W.
    r.dots(basis, basis.length, coarseB);
    solveCoarse(-1);
    if (run.acceptStep(r.combineAndNorm(coarseX, images, basis.length, 1))) {
      solveCoarse(run.scale());
      x.combine(coarseX, basis, basis.length, 1);
      super.iterate(run, r, x);
    }
  }

  @Override
  void preconditionResidual(Iteration run, Vector r, Vector z) {
    // z = M r + W E^-1 W^T (r - A M r)
    precondition(run, r, z);
    r.dots(basis, basis.length, coarseB);
    z.dots(images, basis.length, coarseX);
    for (int j = 0; j < coarseB.length; j++) {
      coarseB[j] -= coarseX[j];
    }
    solveCoarse(1);
    z.combine(coarseX, basis, basis.length, 1);
  }

  /** coarseX = factor E^-1 coarseB. */
  private void solveCoarse(double factor) {
    for (int i = 0; i < coarseB.length; i++) {
      double sum = 0;
      for (int j = 0; j < coarseB.length; j++) {
        sum += inverse[i * coarseB.length + j] * coarseB[j];
      }
      coarseX[i] = factor * sum;
    }
  }

  @Override
  String settings() {
    return ", " + basis.length + " vectors deflated";
  }
}
