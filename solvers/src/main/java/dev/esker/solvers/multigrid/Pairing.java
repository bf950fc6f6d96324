package dev.esker.solvers.multigrid;

import dev.esker.solvers.NullSpace;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Pairwise aggregation with quality control (Napov and Notay, 2012; Notay, 2012), on a matrix's
 * symmetric part.
 */
final class Pairing {
  /**
   * The margin keeps rounding from deciding between equal neighbours, so that a regular mesh gets
   * boxes.
   */
  private static final double TIE = 1.001;

  private final Csr a;
  private final double[] diagonal;
  private final double[] rowSum;

  /** The sum of the sizes of each row's couplings. */
  private final double[] couplings;

  private double bound;
  private int[] union = {};
  private double[] local = {};

  /**
   * Takes the rows' entries in other ranks' columns too, without which the rows there would seem
   * dominant.
   */
  Pairing(Csr matrix, Csr border, double[] signedDiagonal) {
    double largest = Arrays.stream(signedDiagonal).map(Math::abs).max().orElse(1);
    Csr symmetric =
        matrix.isSymmetric(1e-12) ? matrix : matrix.plus(1, matrix.transpose()).scaled(0.5);
    double sign = signedDiagonal.length > 0 ? Math.signum(signedDiagonal[0]) : 1;
    double scale =
        sign > 0 && Math.abs(Math.getExponent(largest)) < 100
            ? 1
            : Math.scalb(sign, -Math.getExponent(largest));
    a = scale == 1 ? symmetric : symmetric.scaled(scale);
    diagonal = a.diagonal();
    rowSum = new double[a.rows()];
    couplings = new double[a.rows()];
    Parallel.forRows(
        a.rowStart(),
        (from, to) -> {
          for (int row = from; row < to; row++) {
            for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
              rowSum[row] += a.values()[k];
              couplings[row] += a.columnIndex()[k] == row ? 0 : Math.abs(a.values()[k]);
            }
            for (int k = border.rowStart()[row]; k < border.rowStart()[row + 1]; k++) {
              rowSum[row] += scale * border.values()[k];
              couplings[row] += Math.abs(scale * border.values()[k]);
            }
            rowSum[row] = Math.max(rowSum[row], 0);
          }
        });
  }

  /** Returns the matrix with a 1 for each row's aggregate. */
  static Csr prolongation(Groups aggregates) {
    int[] groupOf = aggregates.groupOf();
    int[] rowStart = new int[groupOf.length + 1];
    int[] columns = new int[aggregates.members().length];
    for (int row = 0; row < groupOf.length; row++) {
      rowStart[row + 1] = rowStart[row];
      if (groupOf[row] >= 0) {
        columns[rowStart[row + 1]++] = groupOf[row];
      }
    }
    return Csr.wrap(
        groupOf.length,
        aggregates.count(),
        rowStart,
        columns,
        NullSpace.constants().vector(0, columns.length));
  }

  /** A row whose diagonal dominates so much that the smoother settles it joins no aggregate. */
  Groups aggregates(double qualityBound, int passes) {
    bound = qualityBound;
    union = new int[1 << passes];
    local = new double[union.length * union.length];
    int[] pairOf = new int[a.rows()];
    Arrays.setAll(
        pairOf,
        row ->
            Math.abs(diagonal[row]) * (bound - 2) >= bound * couplings[row]
                ? Aggregates.NONE
                : Integer.MIN_VALUE);
    var groups = new Groups(pairOf, pair(a, diagonal, rowSum, null, pairOf));
    for (int pass = 1; pass < passes; pass++) {
      Csr p = prolongation(groups);
      Csr restriction = p.transpose();
      int[] next = new int[groups.count()];
      Arrays.fill(next, Integer.MIN_VALUE);
      Csr coarse = a.galerkin(restriction, p);
      int count = pair(coarse, coarse.diagonal(), restriction.times(rowSum), groups, next);
      groups =
          new Groups(
              IntStream.of(groups.groupOf())
                  .map(group -> group < 0 ? group : next[group])
                  .toArray(),
              count);
    }
    return groups;
  }

  /**
   * Pairs each free row in turn with its best free neighbour, and returns the number of pairs and
   * singles.
   */
  private int pair(
      Csr matrix, double[] own, double[] sums, @Nullable Groups members, int[] pairOf) {
    int count = 0;
    for (int i = 0; i < pairOf.length; i++) {
      if (pairOf[i] != Integer.MIN_VALUE) {
        continue;
      }
      pairOf[i] = count;
      int best = i;
      double least = TIE * bound;
      for (int k = matrix.rowStart()[i]; k < matrix.rowStart()[i + 1]; k++) {
        int j = matrix.columnIndex()[k];
        if (pairOf[j] == Integer.MIN_VALUE && matrix.values()[k] < 0) {
          double measure =
              2 * harmonic(own[i], own[j]) / (harmonic(sums[i], sums[j]) - matrix.values()[k]);
          if (TIE * measure < least && (members == null || isGood(members, i, j))) {
            least = measure;
            best = j;
          }
        }
      }
      pairOf[best] = count++;
    }
    return count;
  }

  private static double harmonic(double x, double y) {
    return x + y == 0 ? 0 : x * y / (x + y);
  }

  /**
   * The exact test of the union G of two aggregates: (bound / 2) A_G - D + D 1 1^T D / (1^T D 1)
   * must be semidefinite, where A_G has the couplings that leave G moved to its diagonal.
   */
  private boolean isGood(Groups groups, int first, int second) {
    int n = 0;
    double total = 0;
    for (int side = 0; side < 2; side++) {
      int group = side == 0 ? first : second;
      for (int k = groups.start()[group]; k < groups.start()[group + 1]; k++) {
        union[n++] = groups.members()[k];
        total += diagonal[groups.members()[k]];
      }
    }
    for (int r = 0; r < n; r++) {
      local[r * n + r] =
          bound / 2 * rowSum[union[r]]
              - diagonal[union[r]] * (1 - 1e-9 - diagonal[union[r]] / total);
      for (int c = 0; c < r; c++) {
        double coupling = bound / 2 * a.get(union[r], union[c]);
        local[r * n + c] = coupling + diagonal[union[r]] * diagonal[union[c]] / total;
        local[r * n + r] -= coupling;
        local[c * n + c] -= coupling;
      }
    }
    for (int k = 0; k < n; k++) {
      if (!(local[k * n + k] > 0)) {
        return false;
      }
      for (int r = k + 1; r < n; r++) {
        for (int c = k + 1; c <= r; c++) {
          local[r * n + c] -= local[r * n + k] * local[c * n + k] / local[k * n + k];
        }
      }
    }
    return true;
  }
}
