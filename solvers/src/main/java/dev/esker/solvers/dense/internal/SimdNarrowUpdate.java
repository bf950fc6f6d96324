package dev.esker.solvers.dense.internal;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The same operations in the same order, on four lanes. */
final class SimdNarrowUpdate extends NarrowUpdate {
  private static final VectorSpecies<Double> QUAD = DoubleVector.SPECIES_256;

  static NarrowUpdate ifUseful(NarrowUpdate scalar) {
    return DoubleVector.SPECIES_PREFERRED.length() >= STRIDE ? new SimdNarrowUpdate() : scalar;
  }

  @Override
  public int subtract(
      double[] factors,
      double[] panel,
      int at,
      int width,
      int[] rows,
      int from,
      boolean[] present,
      double[] sums) {
    var f0 = DoubleVector.fromArray(QUAD, factors, 0);
    var f1 = DoubleVector.fromArray(QUAD, factors, STRIDE);
    var f2 = DoubleVector.fromArray(QUAD, factors, 2 * STRIDE);
    int second = Math.min(1, width - 1);
    int k = from;
    for (int p = at; k < rows.length && present[rows[k]]; k++, p += width) {
      var term = f0.mul(panel[p]).add(f1.mul(panel[p + second])).add(f2.mul(panel[p + width - 1]));
      DoubleVector.fromArray(QUAD, sums, STRIDE * rows[k])
          .sub(term)
          .intoArray(sums, STRIDE * rows[k]);
    }
    return k;
  }
}
