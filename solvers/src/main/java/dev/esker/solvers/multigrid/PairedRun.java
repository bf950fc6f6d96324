package dev.esker.solvers.multigrid;

import dev.esker.sparse.Csr;
import java.util.Arrays;

/**
 * Pairs the rows of one run, then the pairs, and so on, for one thread. An aggregate is a list of
 * rows, and is known by its first. Its couplings are summed only when it looks for a partner, so no
 * coarse matrix is formed.
 */
final class PairedRun {
  /**
   * The margin keeps rounding from deciding between equal neighbours, so that a regular mesh gets
   * boxes.
   */
  private static final double TIE = 1.001;

  private static final int END = -1;

  private final Pairing matrix;
  private final int[] rowStart;
  private final int[] columns;
  private final double[] values;
  private final double bound;
  private final int passes;
  private final int[] firstOf;

  // These count rows from the start of the run.
  private final int[] next;

  private final int[] placeOf;
  private final double[] own;
  private final double[] sums;
  private final double[] rowSum;

  /** The free neighbours of the aggregate in hand, from place 1, and its couplings to them. */
  private int[] neighbours = new int[64];

  private double[] weights = new double[64];

  /** The rows of two aggregates under test, their diagonal entries, and the test's matrix. */
  private final int[] union;

  private final double[] diagonals;
  private final double[] local;
  private int from;
  private int to;

  /** Takes the array in which each row gets the first row of its aggregate. */
  PairedRun(Pairing matrix, double bound, int passes, int longestRun, int[] firstOf) {
    this.matrix = matrix;
    this.bound = bound;
    this.passes = passes;
    this.firstOf = firstOf;
    rowStart = matrix.a.rowStart();
    columns = matrix.a.columnIndex();
    values = matrix.a.values();
    next = new int[longestRun];

    placeOf = new int[longestRun];
    own = new double[longestRun];
    sums = new double[longestRun];
    rowSum = new double[longestRun];
    union = new int[1 << passes];
    diagonals = new double[union.length];
    local = new double[union.length * union.length];
  }

  void pair(int first, int end) {
    from = first;
    to = end;
    for (int row = from; row != to; row++) {
      begin(row);
    }
    for (int pass = 1; pass <= passes; pass++) {
      for (int row = from; row != to; row++) {
        if (firstOf[row] == row) {
          findPartner(row - from, pass);
        }
      }
    }
  }

  /** A row whose diagonal dominates so much that the smoother settles it joins no aggregate. */
  private void begin(int row) {
    double sum = 0;
    double couplings = -Math.abs(matrix.diagonal[row]);
    for (int k = rowStart[row], end = rowStart[row + 1]; k != end; k++) {
      if (matrix.components.same(row, columns[k])) {
        sum += values[k];
        couplings += Math.abs(values[k]);
      }
    }
    Csr remote = matrix.offDiagonal;
    if (remote != null) {
      for (int k = remote.rowStart()[row]; k != remote.rowStart()[row + 1]; k++) {
        sum += remote.values()[k];
        couplings += Math.abs(remote.values()[k]);
      }
    }
    int i = row - from;
    own[i] = matrix.scale * matrix.diagonal[row];
    rowSum[i] = matrix.scale * sum > 0 ? matrix.scale * sum : 0;
    sums[i] = rowSum[i];
    next[i] = END;
    boolean dominant = Math.abs(own[i]) * (bound - 2) >= bound * Math.abs(matrix.scale) * couplings;
    firstOf[row] = dominant ? Aggregates.NONE : row;
  }

  private void findPartner(int i, int pass) {
    int count = collectNeighbours(i);

    for (int best = best(i, count); best > 0; best = best(i, count)) {
      int j = neighbours[best];
      if (pass == 1 || isGood(i, j)) {
        join(i, j, weights[best]);
        return;
      }
      weights[best] = 0;
    }
  }

  /** Every aggregate before i has had its turn, so only later ones are free. */
  private int collectNeighbours(int i) {
    int count = 0;
    for (int member = i; member != END; member = next[member]) {
      int row = from + member;
      if (count + rowStart[row + 1] - rowStart[row] >= neighbours.length) {
        neighbours = Arrays.copyOf(neighbours, 2 * (count + rowStart[row + 1] - rowStart[row]));
        weights = Arrays.copyOf(weights, neighbours.length);
      }
      int before = rowStart[row] - 1;
      for (int k = rowStart[row + 1] - 1; k != before && columns[k] > from + i; k--) {
        int j = columns[k] < to ? firstOf[columns[k]] - from : END;
        if (j > i && matrix.components.same(row, columns[k])) {
          if (placeOf[j] == 0) {
            placeOf[j] = ++count;
            neighbours[count] = j;
            weights[count] = 0;
          }
          weights[placeOf[j]] += matrix.scale * values[k];
        }
      }
    }
    for (int place = count; place != 0; place--) {
      placeOf[neighbours[place]] = 0;
    }
    return count;
  }

  /**
   * Returns the place of the neighbour with the lowest measure within the bound, the earliest of
   * equals; or 0.
   */
  private int best(int i, int count) {
    int best = 0;
    double least = TIE * bound;
    for (int place = 1; place != count + 1; place++) {
      int j = neighbours[place];
      if (weights[place] < 0) {
        double measure =
            2 * harmonic(own[i], own[j]) / (harmonic(sums[i], sums[j]) - weights[place]);
        boolean earlier = best > 0 && j < neighbours[best];
        if (earlier ? measure < TIE * least : TIE * measure < least) {
          least = measure;
          best = place;
        }
      }
    }
    return best;
  }

  private static double harmonic(double x, double y) {
    return x + y == 0 ? 0 : x * y / (x + y);
  }

  private void join(int i, int j, double coupling) {
    own[i] += own[j] + 2 * coupling;
    sums[i] += sums[j];
    int last = j;
    for (int member = j; member != END; member = next[member]) {
      firstOf[from + member] = from + i;
      last = member;
    }
    next[last] = next[i];
    next[i] = j;
  }

  /**
   * The exact test of the union G of two aggregates: (bound / 2) A_G - D + D 1 1^T D / (1^T D 1)
   * must be semidefinite, where A_G has the couplings that leave G moved to its diagonal.
   */
  private boolean isGood(int first, int second) {
    int n = list(second, list(first, 0));
    double total = 0;
    for (int r = 0; r != n; r++) {
      total += diagonals[r];
    }
    double inverseTotal = 1 / total;
    for (int r = 0; r != n; r++) {
      fillRow(r, n, inverseTotal);
    }
    for (int r = 0; r != n; r++) {
      placeOf[union[r]] = 0;
    }
    return isDefinite(n);
  }

  private int list(int aggregate, int listed) {
    int n = listed;
    for (int member = aggregate; member != END; member = next[member]) {
      diagonals[n] = matrix.scale * matrix.diagonal[from + member];
      union[n++] = member;
      placeOf[member] = n;
    }
    return n;
  }

  /** The row's own diagonal entry is added as a coupling and taken off again. */
  private void fillRow(int r, int n, double inverseTotal) {
    double[] test = local;
    int at = r * n;
    double share = diagonals[r] * inverseTotal;
    for (int c = 0; c != r + 1; c++) {
      test[at + c] = share * diagonals[c];
    }
    int first = from;
    int rows = to - first;
    int row = first + union[r];
    double factor = bound / 2 * matrix.scale;
    double centre = bound / 2 * rowSum[union[r]] - diagonals[r] * (1 - 1e-9);
    for (int k = rowStart[row], end = rowStart[row + 1]; k != end; k++) {
      int j = columns[k] - first;
      if (j >= 0 && j < rows && placeOf[j] != 0) {
        test[at + placeOf[j] - 1] += factor * values[k];
        centre -= factor * values[k];
      }
    }
    test[at + r] += centre;
  }

  /** Eliminates on the lower triangle. */
  private boolean isDefinite(int n) {
    double[] test = local;
    for (int k = 0; k != n; k++) {
      if (!(test[k * n + k] > 0)) {
        return false;
      }
      double inverse = 1 / test[k * n + k];
      for (int r = k + 1; r != n; r++) {
        double factor = test[r * n + k] * inverse;
        for (int at = r * n + k + 1, below = k * n + k + n; at != r * n + r + 1; at++, below += n) {
          test[at] -= factor * test[below];
        }
      }
    }
    return true;
  }
}
