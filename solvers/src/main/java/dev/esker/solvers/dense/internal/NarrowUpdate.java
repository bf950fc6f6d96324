package dev.esker.solvers.dense.internal;

import dev.esker.backend.internal.VectorApi;

/**
 * The inner kernel of incomplete factorisations: scattered rows of up to three values, times a 3 x
 * 3 matrix.
 */
public class NarrowUpdate {
  /** Rows of the sums and of the factors lie this far apart, so that each is one SIMD word. */
  public static final int STRIDE = 4;

  private static final NarrowUpdate SCALAR = new NarrowUpdate();

  /** Returns the fastest kernel for a matrix of so many entries. */
  public static NarrowUpdate forWork(int entries) {
    return VectorApi.PRESENT && entries >= VectorApi.WORTHWHILE
        ? SimdNarrowUpdate.ifUseful(SCALAR)
        : SCALAR;
  }

  /**
   * Subtracts from {@code sums}, at {@code rows[k]} for each k from {@code from} on, a row of the
   * panel times the factors. The panel's rows have {@code width} values, and start at {@code at};
   * the factors' other rows are zero. It stops at a row that is not {@code present}, and returns
   * that k.
   */
  public int subtract(
      double[] factors,
      double[] panel,
      int at,
      int width,
      int[] rows,
      int from,
      boolean[] present,
      double[] sums) {
    int second = Math.min(1, width - 1);
    int k = from;
    for (int p = at; k < rows.length && present[rows[k]]; k++, p += width) {
      double v0 = panel[p];
      double v1 = panel[p + second];
      double v2 = panel[p + width - 1];
      int row = STRIDE * rows[k];
      sums[row] -= v0 * factors[0] + v1 * factors[4] + v2 * factors[8];
      sums[row + 1] -= v0 * factors[1] + v1 * factors[5] + v2 * factors[9];
      sums[row + 2] -= v0 * factors[2] + v1 * factors[6] + v2 * factors[10];
    }
    return k;
  }
}
