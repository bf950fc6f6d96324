package dev.esker.solvers.multigrid;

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

  /** The free neighbours of the aggregate in hand, from place 1, and its couplings to them. */
  private int[] neighbours = new int[64];

  private double[] weights = new double[64];

  private final int[] union;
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
    union = new int[1 << passes];
    local = new double[union.length * union.length];
  }

  /** A row whose diagonal dominates so much that the smoother settles it joins no aggregate. */
  void pair(int first, int end) {
    from = first;
    to = end;
    for (int row = from; row < to; row++) {
      own[row - from] = matrix.scale * matrix.diagonal[row];
      sums[row - from] = matrix.rowSum[row];
      next[row - from] = END;

      firstOf[row] =
          Math.abs(own[row - from]) * (bound - 2) >= bound * matrix.couplings[row]
              ? Aggregates.NONE
              : row;
    }
    for (int pass = 1; pass <= passes; pass++) {
      for (int row = from; row < to; row++) {
        if (firstOf[row] == row) {
          findPartner(row - from, pass);
        }
      }
    }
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
      for (int k = rowStart[row + 1] - 1; k >= rowStart[row] && columns[k] > from + i; k--) {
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
    for (int place = 1; place <= count; place++) {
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
    for (int place = 1; place <= count; place++) {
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
    for (int r = 0; r < n; r++) {
      total += diagonal(r);
    }
    for (int r = 0; r < n; r++) {
      fillRow(r, n, 1 / total);
    }
    for (int r = 0; r < n; r++) {
      placeOf[union[r]] = 0;
    }
    return isDefinite(n);
  }

  private int list(int aggregate, int listed) {
    int n = listed;
    for (int member = aggregate; member != END; member = next[member]) {
      union[n++] = member;
      placeOf[member] = n;
    }
    return n;
  }

  private double diagonal(int r) {
    return matrix.scale * matrix.diagonal[from + union[r]];
  }

  private void fillRow(int r, int n, double inverseTotal) {
    int row = from + union[r];
    double share = diagonal(r) * inverseTotal;
    for (int c = 0; c <= r; c++) {
      local[r * n + c] = share * diagonal(c);
    }
    double centre = bound / 2 * matrix.rowSum[row] - diagonal(r) * (1 - 1e-9);
    for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
      int column = columns[k];
      int place = column >= from && column < to && column != row ? placeOf[column - from] : 0;
      if (place > 0) {
        double coupling = bound / 2 * matrix.scale * values[k];
        local[r * n + place - 1] += coupling;
        centre -= coupling;
      }
    }
    local[r * n + r] += centre;
  }

  /** Eliminates on the lower triangle. */
  private boolean isDefinite(int n) {
    for (int k = 0; k < n; k++) {
      if (!(local[k * n + k] > 0)) {
        return false;
      }
      double inverse = 1 / local[k * n + k];
      for (int r = k + 1; r < n; r++) {
        double factor = local[r * n + k] * inverse;
        for (int c = k + 1; c <= r; c++) {
          local[r * n + c] -= factor * local[c * n + k];
        }
      }
    }
    return true;
  }
}
