package dev.esker.solvers.accuracy.internal;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.Ranks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The known null vectors of A^T. A system has a solution only if b is orthogonal to them, and the
 * solution for the rest of b is the least-squares one. They are the constants on {@link
 * FloatingParts}, the declared null vectors, and any that a solver finds and adds. All work is on
 * the host, as it is needed only once a solve is in trouble.
 */
public final class LeftNullSpace {
  /** A vector with less than this share of its norm outside the known space adds nothing to it. */
  private static final double DEPENDENT = 1e-6;

  /** A component below this share of a vector is only the rounding of its entries. */
  static final double ROUNDING = 1e-13;

  private final Ranks ranks;
  private final @Nullable FloatingParts parts;

  /** Orthonormal, and orthogonal to the parts' constants. */
  private final List<double[]> others = new ArrayList<>();

  public LeftNullSpace(LinearOperator a, @Nullable NullSpace declared) {
    ranks = Ranks.of(a);
    DistributedCsr entries = DistributedOperator.storedEntries(a);
    parts = entries == null ? null : new FloatingParts(entries);
    for (int k = 0; declared != null && k < declared.dimension(); k++) {
      double[] v = declared.vector(k, a.rows());
      if (isNullVectorOfTranspose(a, v)) {
        add(v);
      }
    }
  }

  /** An operator that cannot apply its transpose is taken to be symmetric. */
  private static boolean isNullVectorOfTranspose(LinearOperator a, double[] values) {
    if (!(a instanceof StructuredOperator || a instanceof LocalMatrix)) {
      return true;
    }
    StructuredOperator structured =
        a instanceof LocalMatrix matrix
            ? AssembledOperator.of(matrix, Structure.none())
            : (StructuredOperator) a;
    try (Vector v = a.newVector();
        Vector product = a.newVector()) {
      v.setAll(values);
      structured.applyTranspose(v, product);
      double remainder = product.norm();
      Entrywise.multiplyByNoise(1, v, v);
      structured.applyTranspose(v, product);
      return remainder <= 1e-10 * product.norm();
    } finally {
      if (a instanceof LocalMatrix) {
        structured.close();
      }
    }
  }

  /** Returns the number of known null vectors. */
  public long dimension() {
    return (parts == null ? 0 : parts.count()) + others.size();
  }

  /** Adds a null vector, which it may change, and tells whether it was a new one. */
  public boolean add(double[] v) {
    double before = norm(v);
    removeFrom(v);
    removeFrom(v);
    double after = norm(v);
    if (!(after > DEPENDENT * before)) {
      return false;
    }
    Arrays.setAll(v, i -> v[i] / after);
    return others.add(v);
  }

  /** Makes v orthogonal to the known null vectors. */
  public void removeFrom(double[] v) {
    if (parts != null) {
      parts.removeMeans(v);
    }
    for (double[] u : others) {
      double along = dot(u, v);
      if (Math.abs(along) > ROUNDING * norm(v)) {
        Arrays.setAll(v, i -> v[i] - along * u[i]);
      }
    }
  }

  private double norm(double[] v) {
    return Math.sqrt(dot(v, v));
  }

  private double dot(double[] u, double[] v) {
    double sum = 0;
    for (int i = 0; i < u.length; i++) {
      sum += u[i] * v[i];
    }
    return ranks.sum(sum);
  }
}
