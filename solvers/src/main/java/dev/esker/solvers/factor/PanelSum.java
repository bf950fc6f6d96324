package dev.esker.solvers.factor;

import dev.esker.solvers.dense.internal.NarrowUpdate;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** Up to three sparse columns under construction, summed side by side in a dense array. */
final class PanelSum {
  static final int WIDEST = 3;

  private static final int STRIDE = NarrowUpdate.STRIDE;

  private final NarrowUpdate kernel;
  private final double[] values;
  private final boolean[] present;
  private final int[] listed;
  private int count;

  PanelSum(int rows, NarrowUpdate kernel) {
    this.kernel = kernel;
    values = new double[Counts.checked((long) STRIDE * rows, "entries in a panel")];
    present = new boolean[rows];
    listed = new int[rows];
  }

  void include(int row) {
    if (!present[row]) {
      present[row] = true;
      listed[count++] = row;
    }
  }

  void set(int row, int column, double value) {
    include(row);
    values[STRIDE * row + column] = value;
  }

  double get(int row, int column) {
    return values[STRIDE * row + column];
  }

  /**
   * Subtracts a multiple of a panel of width 1, from its row {@code from} on, from the first
   * column.
   */
  void subtract(double factor, int[] rows, double[] panel, int from) {
    for (int k = from; k < rows.length; k++) {
      int row = rows[k];
      include(row);
      values[STRIDE * row] -= factor * panel[k + 1];
    }
  }

  /** Likewise for a panel of any width times a matrix, as {@link NarrowUpdate} takes it. */
  void subtract(double[] factors, int width, int[] rows, double[] panel, int from) {
    for (int k = from; k < rows.length; ) {
      include(rows[k]);
      k = kernel.subtract(factors, panel, (width + k) * width, width, rows, k, present, values);
    }
  }

  /** Returns the size of the largest entry from this row down. */
  double largestFrom(int firstRow) {
    double largest = 0;
    for (int k = 0; k < count; k++) {
      for (int j = 0; j < WIDEST && listed[k] >= firstRow; j++) {
        double size = Math.abs(get(listed[k], j));
        largest = size > largest ? size : largest;
      }
    }
    return largest;
  }

  /** Returns the rows present that pass a test, ascending. */
  int[] rowsWhere(IntPredicate test) {
    int passed = 0;
    for (int k = 0; k < count; k++) {
      int row = listed[k];
      if (test.test(row)) {
        listed[k] = listed[passed];
        listed[passed++] = row;
      }
    }
    int[] rows = Arrays.copyOf(listed, passed);
    Arrays.sort(rows);
    return rows;
  }

  void clear() {
    for (; count > 0; count--) {
      int row = listed[count - 1];
      present[row] = false;
      for (int j = 0; j < WIDEST; j++) {
        values[STRIDE * row + j] = 0;
      }
    }
  }
}
