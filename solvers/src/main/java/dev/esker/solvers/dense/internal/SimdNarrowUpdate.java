package dev.esker.solvers.dense.internal;

import dev.esker.backend.internal.VectorApi;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The same operations in the same order, on several columns at once. */
final class SimdNarrowUpdate extends NarrowUpdate {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  private static final NarrowUpdate BEST =
      LANES < 4 || WIDTH % LANES != 0 ? new NarrowUpdate() : new SimdNarrowUpdate();

  private static volatile boolean compiled;

  /** Returns this kernel once the JIT has compiled it; or the scalar one, on narrow hardware. */
  static NarrowUpdate best() {
    if (!compiled && BEST instanceof SimdNarrowUpdate) {
      double[] zeros = new double[128];
      int[] targets = new int[32];
      VectorApi.runUntilCompiled(
          round -> subtractColumns(zeros, 0, 1 + round % 3, zeros, 0, targets, round % 32, zeros));
      compiled = true;
    }
    return BEST;
  }

  @Override
  public void subtract(
      double[] panel,
      int at,
      int depth,
      double[] factors,
      int from,
      int to,
      int[] targets,
      int count,
      double[] sums) {
    for (int j = from - from % LANES; j < to; j += LANES) {
      subtractColumns(panel, at, depth, factors, j, targets, count, sums);
    }
  }

  private static void subtractColumns(
      double[] panel,
      int at,
      int depth,
      double[] factors,
      int j,
      int[] targets,
      int count,
      double[] sums) {
    var f0 = DoubleVector.fromArray(SPECIES, factors, j);
    var f1 = DoubleVector.fromArray(SPECIES, factors, WIDTH + j);
    var f2 = DoubleVector.fromArray(SPECIES, factors, 2 * WIDTH + j);
    int second = Math.min(1, depth - 1);
    for (int k = 0, p = at; k < count; k++, p += depth) {
      var term = f0.mul(panel[p]).add(f1.mul(panel[p + second])).add(f2.mul(panel[p + depth - 1]));
      DoubleVector.fromArray(SPECIES, sums, targets[k] + j)
          .sub(term)
          .intoArray(sums, targets[k] + j);
    }
  }
}
