package dev.esker.solvers.elements.internal;

import dev.esker.solvers.NullSpace;
import dev.esker.sparse.Csr;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The continuous, or the linear, functions among those of a finite-element matrix. They hold its
 * smooth errors, so they make a first coarse level that is sparser than aggregation would give.
 *
 * @param prolongation the map from this space to the matrix's unknowns
 * @param blockSize the unknowns at each of this space's nodes
 * @param samples for each of its unknowns, one of the matrix's that has the same value
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record LowOrderSpace(Csr prolongation, int blockSize, int[] samples) {
  /** Returns the space, or null if the matrix is not of discontinuous or quadratic elements. */
  public static @Nullable LowOrderSpace find(Csr a, int blockSize) {
    LowOrderSpace continuous = DiscontinuousElements.continuousSpace(a);
    return continuous != null ? continuous : QuadraticElements.linearSpace(a, blockSize);
  }

  /** Returns the values that vectors on the matrix's unknowns have at this space's nodes. */
  public NullSpace inject(NullSpace vectors) {
    double[][] coarse = new double[vectors.dimension()][samples.length];
    for (int k = 0; k < coarse.length; k++) {
      double[] fine = vectors.vector(k, prolongation.rows());
      Arrays.setAll(coarse[k], i -> fine[samples[i]]);
    }
    return NullSpace.of(coarse);
  }
}
