package dev.esker.solvers.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.NullSpace;

/** Removes a null space from vectors, with one reduction. */
public final class Projection {
  private final Vector[] basis;
  private final double[] along;
  private int size;

  /** Orthonormalises the space, and gives the basis to {@code owner}. */
  public Projection(NullSpace space, LinearOperator operator, OwnedResources owner) {
    basis = new Vector[space.dimension()];
    along = new double[basis.length];
    for (int k = 0; k < basis.length; k++) {
      Vector v = owner.add(operator.newVector());
      v.setAll(space.vector(k, operator.rows()));
      double before = v.norm();
      removeFrom(v);
      removeFrom(v);
      double after = v.norm();
      if (after > 1e-10 * before) {
        v.scale(1 / after);
        basis[size++] = v;
      }
    }
  }

  public void removeFrom(Vector v) {
    v.dots(basis, size, along);
    for (int k = 0; k < size; k++) {
      along[k] = -along[k];
    }
    v.combine(along, basis, size, 1);
  }
}
