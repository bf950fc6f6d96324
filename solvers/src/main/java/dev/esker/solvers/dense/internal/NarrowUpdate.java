package dev.esker.solvers.dense.internal;

import dev.esker.backend.internal.VectorApi;

/**
 * The inner kernel of incomplete factorisations: a panel of up to three columns, times three rows
 * of factors, is subtracted from scattered rows of sums.
 */
public class NarrowUpdate {
  /** The length of a row of the sums, and of the factors. */
  public static final int WIDTH = 24;

  private static final NarrowUpdate SCALAR = new NarrowUpdate();

  /** Returns the fastest kernel for a matrix of so many entries. */
  public static NarrowUpdate forWork(int entries) {
    return VectorApi.PRESENT && entries >= VectorApi.WORTHWHILE ? SimdNarrowUpdate.best() : SCALAR;
  }

  /**
   * Subtracts {@code count} rows of the panel, times the factors, from the rows of the sums that
   * start at {@code targets}. The panel's rows have {@code depth} values, and start at {@code at}.
   * The factors are zero in their other rows, and outside the columns {@code [from, to)}.
   */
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
    int second = Math.min(1, depth - 1);
    for (int j = from; j != to; j++) {
      double f0 = factors[j];
      double f1 = factors[WIDTH + j];
      double f2 = factors[2 * WIDTH + j];
      int rows = f0 == 0 && f1 == 0 && f2 == 0 ? 0 : count;
      for (int k = 0, p = at; k != rows; k++, p += depth) {
        sums[targets[k] + j] -= panel[p] * f0 + panel[p + second] * f1 + panel[p + depth - 1] * f2;
      }
    }
  }
}
