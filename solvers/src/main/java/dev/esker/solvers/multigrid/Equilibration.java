package dev.esker.solvers.multigrid;

import dev.esker.solvers.NullSpace;
import dev.esker.solvers.internal.Require;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Diagonal scalings R and C that undo a user's scaling of rows, columns or fields, so that
 * algebraic multigrid can work on R A C. Its strength of connection and its Galerkin products
 * assume a matrix that is nearly symmetric, and its coarse spaces one that nearly annihilates the
 * constant.
 *
 * <p>A sample of rows shows whether either assumption is badly broken, so a well-scaled matrix
 * costs almost nothing.
 */
final class Equilibration {
  private static final int SAMPLES = 400;

  /** Entries that should be alike, but differ by more than this factor, are in different units. */
  private static final double UNLIKE = 30;

  /** The widest range of scales. Symmetrising strong convection would need far more. */
  private static final double RANGE = 1e100;

  /** A coupling is strong above this share of the geometric mean of its two diagonal entries. */
  private static final double STRONG = 0.02;

  final double[] rowScale;
  final double[] columnScale;

  private Equilibration(double[] rowScale, double[] columnScale) {
    this.rowScale = rowScale;
    this.columnScale = columnScale;
  }

  /** Returns the scalings, or null if the matrix needs none. */
  static @Nullable Equilibration find(Csr a, boolean mayScaleColumns) {
    double[] diagonal = Require.nonzeroDiagonal(a, "multigrid");
    int[] sample =
        a.rows() == 0 ? new int[0] : new SplittableRandom(1).ints(SAMPLES, 0, a.rows()).toArray();
    double[] rows = null;
    if (IntStream.of(sample).anyMatch(row -> hasUnlikeMirror(a, row))) {
      rows = symmetrising(a);
      if (rows == null
          && IntStream.of(sample).filter(row -> hasUnlikeDiagonal(a, diagonal, row)).count()
              > SAMPLES / 2) {
        rows = Arrays.stream(diagonal).map(entry -> 1 / Math.abs(entry)).toArray();
      }
    }
    double[] left = rows;
    IntToDoubleFunction rowFactor = row -> left == null ? 1 : left[row];
    IntToDoubleFunction jacobi =
        row -> 1 / Math.sqrt(Math.abs(diagonal[row] * rowFactor.applyAsDouble(row)));
    double ofConstant =
        mayScaleColumns ? typicalRemainder(a, sample, rowFactor, jacobi, _ -> 1) : 0;
    boolean scalesColumns =
        ofConstant > 2 && typicalRemainder(a, sample, rowFactor, jacobi, jacobi) < 1;
    if (left == null && !scalesColumns) {
      return null;
    }
    var scaling = new Equilibration(new double[a.rows()], new double[a.rows()]);
    Arrays.setAll(scaling.columnScale, row -> scalesColumns ? jacobi.applyAsDouble(row) : 1);
    Arrays.setAll(scaling.rowScale, row -> rowFactor.applyAsDouble(row) * scaling.columnScale[row]);
    // The largest equations dominate a residual of norm 1, and should keep their size.
    double least = Arrays.stream(scaling.rowScale).min().orElseThrow();
    Arrays.setAll(scaling.rowScale, row -> scaling.rowScale[row] / least);
    return scaling;
  }

  static Equilibration identity(int rows) {
    double[] ones = NullSpace.constants().vector(0, rows);
    return new Equilibration(ones, ones);
  }

  /** Returns R A C. */
  Csr applyTo(Csr a) {
    double[] values = new double[a.entries()];
    Parallel.forRows(
        a.rowStart(),
        (from, to) -> {
          for (int row = from; row < to; row++) {
            for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
              values[k] = rowScale[row] * (a.values()[k] * columnScale[a.columnIndex()[k]]);
            }
          }
        });
    return a.withValues(values);
  }

  /** Returns a_ij / a_ji for the entry k of row i, or NaN unless both have the same sign. */
  private static double mirrorRatio(Csr a, int row, int k) {
    double ratio = a.values()[k] / a.get(a.columnIndex()[k], row);
    return ratio > 0 && Double.isFinite(ratio) ? ratio : Double.NaN;
  }

  private static boolean isUnlike(double ratio) {
    return ratio > UNLIKE || ratio < 1 / UNLIKE;
  }

  private static boolean hasUnlikeMirror(Csr a, int row) {
    for (int k = a.rowStart()[row]; k != a.rowStart()[row + 1]; k++) {
      if (isUnlike(mirrorRatio(a, row, k))) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasUnlikeDiagonal(Csr a, double[] diagonal, int row) {
    return IntStream.range(a.rowStart()[row], a.rowStart()[row + 1])
        .anyMatch(k -> isUnlike(Math.abs(diagonal[row] / diagonal[a.columnIndex()[k]])));
  }

  /**
   * Returns the row scales t with t_i a_ij = t_j a_ji, by a breadth-first search, or null if there
   * are none. Entries with no mirror image, as beside an identity row, are left out.
   */
  private static double @Nullable [] symmetrising(Csr a) {
    double[] t = new double[a.rows()];
    int[] queue = new int[a.rows()];
    int end = 0;
    for (int seed = 0, next = 0; seed < t.length; seed++) {
      if (t[seed] == 0) {
        t[seed] = 1;
        queue[end++] = seed;
      }
      for (; next < end; next++) {
        int row = queue[next];
        for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
          int column = a.columnIndex()[k];
          double wanted = t[row] * mirrorRatio(a, row, k);
          if (Double.isNaN(wanted) || isCrumb(a, row, k)) {
            continue;
          }
          if (wanted > RANGE
              || wanted < 1 / RANGE
              || (t[column] != 0 && Math.abs(t[column] / wanted - 1) > 1e-4)) {
            return null;
          }
          if (t[column] == 0) {
            t[column] = wanted;
            queue[end++] = column;
          }
        }
      }
    }
    return t;
  }

  /** Tells whether a pair of entries is only the rounding of a sum that should be zero. */
  private static boolean isCrumb(Csr a, int row, int k) {
    int column = a.columnIndex()[k];
    return a.values()[k] / a.get(row, row) * (a.get(column, row) / a.get(column, column)) < 1e-20;
  }

  /**
   * Returns the upper quartile, over the sample, of |A v| / |D v| on the strong couplings: near 0
   * if v is a near-null vector, and far above 1 if its units are wrong.
   */
  private static double typicalRemainder(
      Csr a,
      int[] sample,
      IntToDoubleFunction rowFactor,
      IntToDoubleFunction jacobi,
      IntToDoubleFunction v) {
    double[] remainders = new double[sample.length];
    for (int i = 0; i < sample.length; i++) {
      int row = sample[i];
      double sum = 0;
      for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
        int column = a.columnIndex()[k];
        double strength =
            Math.abs(rowFactor.applyAsDouble(row) * a.values()[k])
                * jacobi.applyAsDouble(row)
                * jacobi.applyAsDouble(column);
        sum += strength > STRONG ? a.values()[k] * v.applyAsDouble(column) : 0;
      }
      remainders[i] = Math.abs(sum / (a.get(row, row) * v.applyAsDouble(row)));
    }
    Arrays.sort(remainders);
    return sample.length == 0 ? 0 : remainders[3 * sample.length / 4];
  }
}
