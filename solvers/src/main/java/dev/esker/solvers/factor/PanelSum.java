package dev.esker.solvers.factor;

import dev.esker.solvers.dense.internal.NarrowUpdate;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;

/**
 * Some sparse columns under construction, side by side. The rows in which any has an entry get
 * consecutive slots of a dense array.
 */
final class PanelSum {
  static final int WIDTH = NarrowUpdate.WIDTH;

  private final NarrowUpdate kernel;

  /** Where each row's values start. Slot 0 is not used, so that 0 stands for an absent row. */
  private final int[] startOf;

  private int[] rowIn = new int[64];
  private double[] values = new double[WIDTH * rowIn.length];
  private int[] targets = new int[0];
  private int targetCount;
  private int slots = 1;

  PanelSum(int rows, NarrowUpdate kernel) {
    this.kernel = kernel;
    startOf = new int[rows];
  }

  /** Returns where a row's values start in {@link #values}, and makes room for them if need be. */
  int include(int row) {
    return startOf[row] != 0 ? startOf[row] : append(row);
  }

  private int append(int row) {
    if (slots == rowIn.length) {
      values = Arrays.copyOf(values, Counts.checked(2L * WIDTH * slots, "entries in a panel"));
      rowIn = Arrays.copyOf(rowIn, 2 * slots);
    }
    rowIn[slots] = row;
    startOf[row] = WIDTH * slots++;
    return startOf[row];
  }

  void set(int row, int column, double value) {
    int start = include(row);
    values[start + column] = value;
  }

  /** Returns an entry of a row that is present. */
  double get(int row, int column) {
    return values[startOf[row] + column];
  }

  /** Returns the array of all the values, which the next new row may replace. */
  double[] values() {
    return values;
  }

  /** Returns one more than the last slot. They count from 1. */
  int slots() {
    return slots;
  }

  int rowIn(int slot) {
    return rowIn[slot];
  }

  /** Makes room for the rows {@code [from, to)} of a list, as the targets of {@link #subtract}. */
  void include(int[] rows, int from, int to) {
    targetCount = to - from;
    targets = targets.length < targetCount ? new int[2 * targetCount] : targets;
    int[] found = targets;
    int absent = 0;
    for (int k = 0; k < to - from; k++) {
      found[k] = startOf[rows[from + k]];
      absent |= found[k] - 1;
    }
    // Most rows are present already, and the first loop is faster for having no call.
    for (int k = 0; absent < 0 && k != to - from; k++) {
      if (found[k] == 0) {
        found[k] = append(rows[from + k]);
      }
    }
  }

  /**
   * Subtracts rows of a panel, times factors for the columns {@code [from, to)}, as {@link
   * NarrowUpdate} takes them.
   */
  void subtract(double[] panel, int at, int depth, double[] factors, int from, int to) {
    kernel.subtract(panel, at, depth, factors, from, to, targets, targetCount, values);
  }

  void clear() {
    Arrays.fill(values, 0, WIDTH * slots, 0);
    for (; slots > 1; slots--) {
      startOf[rowIn[slots - 1]] = 0;
    }
  }
}
