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
  private final double[] diagonal;
  private final double[] root;

  /**
   * For each row, a guess at the place in it of the next entry wanted. It is checked, so threads
   * may race on it.
   */
  private final int[] next;

  private final AtomicBoolean broken = new AtomicBoolean();

  private Symmetry(Csr a, double tolerance) {
    this.a = a;
    this.tolerance = tolerance;
    this.root = new double[a.rows()];
    this.next = new int[a.rows()];
    diagonal = a.diagonalWithoutKeeping().values();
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
    int[] columns = a.columnIndex();
    int end = rowStart[row + 1];
    int left = rowStart[row];
    while (left != end && columns[left] < row) {
      left++;
    }
    int right = left != end && columns[left] == row ? left + 1 : left;
    int unmatched = lower ? end - right : left - rowStart[row];
    for (int k = lower ? rowStart[row] : right, last = lower ? left : end; k != last; k++) {
      int column = columns[k];
      // Rows are visited in order, so a row's mirror images are asked for in order too.
      int mirror = rowStart[column] + next[column];
      if (mirror >= rowStart[column + 1] || columns[mirror] != row) {
        mirror = a.find(/* row= */ column, /* column= */ row);
      }
      next[column] = Math.max(mirror + 1 - rowStart[column], 0);
      unmatched -= ~mirror >>> 31;
      double gap = Math.abs(a.values()[k] - (mirror < 0 ? 0 : a.values()[mirror]));
      // A row is no smaller than its diagonal entry, which settles nearly every case.
      if ((gap > tolerance * Math.abs(diagonal[row])
              || gap > tolerance * Math.abs(diagonal[column]))
          && gap > tolerance * root(row) * root(column)) {
        broken.set(true);
      }
    }
    return unmatched;
  }
}
