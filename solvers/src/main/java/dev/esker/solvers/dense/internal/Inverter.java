package dev.esker.solvers.dense.internal;

import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;

/**
 * Inverts dense matrices of one size by Gauss-Jordan elimination, with equilibration and threshold
 * pivoting, in 2 n^3 operations. A pivot at rounding level is replaced by one of ordinary size, so
 * a singular matrix yields the inverse of a low-rank repair, which solves its consistent systems.
 */
public final class Inverter {
  private static final double NEGLIGIBLE = 1e-11;

  /** The diagonal is the pivot unless it is this much smaller, so symmetry survives a repair. */
  private static final double DIAGONAL_PREFERENCE = 0.01;

  private final int n;
  private final double[][] rows;
  private final double[] rowScale;
  private final double[] columnScale;
  private final double[] columnFactor;
  private final int[] swappedWith;

  private final boolean threaded;

  public Inverter(int n) {
    this(n, n >= 256);
  }

  /** Returns an inverter that stays on its thread, and does not heed an interrupt. */
  public static Inverter serial(int n) {
    return new Inverter(n, false);
  }

  private Inverter(int n, boolean threaded) {
    this.n = n;
    this.threaded = threaded;
    rows = new double[n][n];
    rowScale = new double[n];
    columnScale = new double[n];
    columnFactor = new double[n];
    swappedWith = new int[n];
  }

  /**
   * Inverts the matrix stored row by row from {@code at}, in place; returns the pivots replaced.
   */
  public int invert(double[] values, int at) {
    if ((n == 2 && invertPair(values, at)) || (n == 3 && invertTriple(values, at))) {
      return 0;
    }
    equilibrate(values, at);
    int replaced = 0;
    for (int k = 0; k < n; k++) {
      replaced += choosePivot(k) ? 0 : 1;
      double[] pivotRow = rows[k];
      double inverse = 1 / pivotRow[k];
      pivotRow[k] = 1;
      for (int j = 0; j < n; j++) {
        pivotRow[j] *= inverse;
      }
      int column = k;
      if (!threaded) {
        eliminate(column, 0, n);
      } else {
        Parallel.forRange(n, (long) n * n, (from, to) -> eliminate(column, from, to));
      }
    }
    for (int i = 0; i < n; i++) {
      double[] row = rows[i];
      for (int k = n - 1; k >= 0; k--) {
        double held = row[k];
        row[k] = row[swappedWith[k]];
        row[swappedWith[k]] = held;
      }
      for (int j = 0; j < n; j++) {
        values[at + i * n + j] = columnScale[i] * row[j] * rowScale[j];
      }
    }
    return replaced;
  }

  /**
   * Uses the closed form, where that loses few digits: 2D problems have such a block at each node.
   */
  private static boolean invertPair(double[] values, int at) {
    double first = values[at];
    double diagonal = first * values[at + 3];
    double determinant = diagonal - values[at + 1] * values[at + 2];
    double inverse = 1 / determinant;
    if (!(Math.abs(determinant) > 1e-4 * Math.abs(diagonal)
        && Double.isFinite(inverse)
        && inverse != 0)) {
      return false;
    }
    values[at] = values[at + 3] * inverse;
    values[at + 1] *= -inverse;
    values[at + 2] *= -inverse;
    values[at + 3] = first * inverse;
    return true;
  }

  /** Likewise by cofactors, where no term of the determinant is far larger than their sum. */
  private static boolean invertTriple(double[] values, int at) {
    double a = values[at];
    double b = values[at + 1];
    double c = values[at + 2];
    double d = values[at + 3];
    double e = values[at + 4];
    double f = values[at + 5];
    double g = values[at + 6];
    double h = values[at + 7];
    double i = values[at + 8];
    double determinant = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g);
    double terms =
        Math.abs(a) * (Math.abs(e * i) + Math.abs(f * h))
            + Math.abs(b) * (Math.abs(f * g) + Math.abs(d * i))
            + Math.abs(c) * (Math.abs(d * h) + Math.abs(e * g));
    if (!(Math.abs(determinant) > 1e-2 * terms && terms > 1e-150 && terms < 1e150)) {
      return false;
    }
    double inverse = 1 / determinant;
    values[at] = (e * i - f * h) * inverse;
    values[at + 1] = (c * h - b * i) * inverse;
    values[at + 2] = (b * f - c * e) * inverse;
    values[at + 3] = (f * g - d * i) * inverse;
    values[at + 4] = (a * i - c * g) * inverse;
    values[at + 5] = (c * d - a * f) * inverse;
    values[at + 6] = (d * h - e * g) * inverse;
    values[at + 7] = (b * g - a * h) * inverse;
    values[at + 8] = (a * e - b * d) * inverse;
    return true;
  }

  /**
   * Ruiz's scaling, which keeps a symmetric matrix symmetric, brings each row's largest entry near
   * 1.
   */
  private void equilibrate(double[] values, int at) {
    Arrays.fill(rowScale, 1);
    Arrays.fill(columnScale, 1);
    for (int i = 0; i < n; i++) {
      System.arraycopy(values, at + i * n, rows[i], 0, n);
    }
    boolean balanced = false;
    for (int pass = 0; pass < 10 && !balanced; pass++) {
      balanced = true;
      Arrays.fill(columnFactor, 0);
      for (double[] row : rows) {
        for (int j = 0; j < n; j++) {
          columnFactor[j] = Math.max(columnFactor[j], Math.abs(row[j]));
        }
      }
      for (int j = 0; j < n; j++) {
        columnFactor[j] = inverseRoot(columnFactor[j]);
        columnScale[j] *= columnFactor[j];
        balanced &= columnFactor[j] == 1;
      }
      for (int i = 0; i < n; i++) {
        balanced &= scaleRow(i) == 1;
      }
    }
  }

  private double scaleRow(int i) {
    double[] row = rows[i];
    double most = 0;
    for (double value : row) {
      most = Math.max(most, Math.abs(value));
    }
    double factor = inverseRoot(most);
    rowScale[i] *= factor;
    for (int j = 0; j < n; j++) {
      row[j] = row[j] * factor * columnFactor[j];
    }
    return factor;
  }

  /** Returns a power of two near 1 / sqrt(size), so that scaling rounds nothing. */
  private static double inverseRoot(double size) {
    return size == 0 ? 1 : Math.scalb(1.0, -Math.getExponent(size) / 2);
  }

  /** Brings the pivot to row k, and tells whether there was one. */
  private boolean choosePivot(int k) {
    int best = k;
    for (int i = k + 1; i < n; i++) {
      if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) {
        best = i;
      }
    }
    double size = Math.abs(rows[best][k]);
    if (size <= NEGLIGIBLE || Math.abs(rows[k][k]) >= DIAGONAL_PREFERENCE * size) {
      best = k;
    }
    swappedWith[k] = best;
    double[] held = rows[k];
    rows[k] = rows[best];
    rows[best] = held;
    if (size <= NEGLIGIBLE) {
      // The sign of the previous pivot keeps a semidefinite matrix's repair definite.
      rows[k][k] = k > 0 && rows[k - 1][k - 1] < 0 ? -1 : 1;
    }
    return size > NEGLIGIBLE;
  }

  private void eliminate(int k, int from, int to) {
    double[] pivotRow = rows[k];
    for (int i = from; i < to; i++) {
      double[] row = rows[i];
      double factor = row[k];
      if (i != k && factor != 0) {
        row[k] = 0;
        Rows.subtract(factor, pivotRow, row, 0, n);
      }
    }
  }
}
