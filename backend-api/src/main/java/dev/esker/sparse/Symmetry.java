package dev.esker.sparse;

import dev.esker.sparse.internal.Parallel;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The test of a square matrix's symmetry. A row's size is that of its largest entry; the mean is
 * geometric.
 */
final class Symmetry {
  private final Csr a;
  private final double tolerance;
  private final double[] root;

  /** For each row, a guess at the next entry wanted. It is checked, so threads may race on it. */
  private final int[] next;

  private final AtomicBoolean broken = new AtomicBoolean();

  private Symmetry(Csr a, double tolerance) {
    this.a = a;
    this.tolerance = tolerance;
    this.root = new double[a.rows()];
    this.next = new int[a.rows()];
  }

  static boolean holds(Csr a, double tolerance) {
    var test = new Symmetry(a, tolerance);

    // If the entries on one side have all found their mirror images, the other side needs no
    // search.
    return test.unmatchedOpposite(true) == 0 ? !test.broken.get() : test.holdsFromAbove();
  }

  private boolean holdsFromAbove() {
    unmatchedOpposite(false);
    return !broken.get();
  }

  /**
   * Measures a row when first needed, as most mirror images are equal. Threads that race find the
   * same number.
   */
  private double root(int row) {
    if (root[row] == 0) {
      double largest = 0;
      for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
        largest = Math.abs(a.values()[k]) > largest ? Math.abs(a.values()[k]) : largest;
      }
      root[row] = Math.sqrt(largest);
    }
    return root[row];
  }

  /**
   * Compares one triangle with its mirror image; returns how many of the other's entries it missed.
   */
  private long unmatchedOpposite(boolean lower) {
    var unmatched = new AtomicLong();
    Parallel.forRows(
        a.rowStart(),
        (from, to) -> {
          long count = 0;
          for (int row = from; row < to && !broken.get(); row++) {
            count += compareRow(row, lower);
          }
          unmatched.addAndGet(count);
        });
    return unmatched.get();
  }

  private int compareRow(int row, boolean lower) {
    int[] rowStart = a.rowStart();
    int unmatched = 0;
    for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
      int column = a.columnIndex()[k];
      if (lower ? column < row : column > row) {
        // Rows are visited in order, so a row's mirror images are asked for in order too.
        int mirror = next[column];
        mirror =
            mirror >= rowStart[column]
                    && mirror < rowStart[column + 1]
                    && a.columnIndex()[mirror] == row
                ? mirror
                : a.find(/* row= */ column, /* column= */ row);
        next[column] = mirror + 1;
        unmatched -= mirror < 0 ? 0 : 1;
        double gap = Math.abs(a.values()[k] - (mirror < 0 ? 0 : a.values()[mirror]));
        if (gap > 0 && gap > tolerance * root(row) * root(column)) {
          broken.set(true);
        }
      } else if (column != row) {
        unmatched++;
      }
    }
    return unmatched;
  }
}
