package dev.esker.cpu.internal.f64;

import dev.esker.backend.MatrixLayout;
import dev.esker.sparse.Csr;
import java.util.Arrays;

/**
 * Compressed rows, used in place, of which two or three in a row have the same columns, as those of
 * a node have. Such rows are summed together, so their indices and x are read once.
 */
final class NodeTile implements Tile {
  private final int[] rowStart;
  private final int[] columns;
  private final double[] values;

  /** The first row of each run of rows with the same columns, followed by the end of the tile. */
  private final int[] runStart;

  /** Takes rows that {@link CsrTile#isInPlace} allows. */
  NodeTile(MatrixLayout layout, int from, int to) {
    Csr a = layout.source();
    Object host = a.values();
    rowStart = a.rowStart();
    columns = a.columnIndex();
    values = (double[]) host;
    int[] starts = new int[to - from + 1];
    int runs = 0;
    for (int row = from, alike; row < to; row += alike) {
      for (alike = 1; alike < 4 && row + alike < to && haveSameColumns(a, row, row + alike); ) {
        alike++;
      }
      // Four rows are best summed as two pairs, unless they begin six.
      alike = alike < 4 ? alike : row + 5 < to && haveSameColumns(a, row, row + 5) ? 3 : 2;
      starts[runs++] = row;
    }
    starts[runs] = to;
    runStart = Arrays.copyOf(starts, runs + 1);
  }

  static boolean haveSameColumns(Csr a, int row, int other) {
    int[] start = a.rowStart();
    int[] columns = a.columnIndex();
    return Arrays.equals(
        columns, start[row], start[row + 1], columns, start[other], start[other + 1]);
  }

  @Override
  public void sum(Loops loops, double[] x, double[] sums) {
    for (int run = 0; run + 1 < runStart.length; run++) {
      int row = runStart[run];
      int rows = runStart[run + 1] - row;
      if (rows == 3) {
        sumThree(row, x, sums, row - runStart[0]);
      } else {
        sumTwo(row, row + rows - 1, x, sums, row - runStart[0]);
      }
    }
  }

  /** A single row is summed as its own second. */
  private void sumTwo(int row, int second, double[] x, double[] sums, int at) {
    int shift = rowStart[second] - rowStart[row];
    double s0 = 0;
    double s1 = 0;
    for (int k = rowStart[row], end = rowStart[row + 1]; k < end; k++) {
      double entry = x[columns[k]];
      s0 += values[k] * entry;
      s1 += values[k + shift] * entry;
    }
    sums[at] = s0;
    sums[at + second - row] = s1;
  }

  private void sumThree(int row, double[] x, double[] sums, int at) {
    int end = rowStart[row + 1];
    int length = end - rowStart[row];
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    for (int k = end - length; k < end; k++) {
      double entry = x[columns[k]];
      s0 += values[k] * entry;
      s1 += values[k + length] * entry;
      s2 += values[k + 2 * length] * entry;
    }
    sums[at] = s0;
    sums[at + 1] = s1;
    sums[at + 2] = s2;
  }

  @Override
  public long cost() {
    int runs = runStart.length - 1;
    long cost = (long) (rowStart[runStart[runs]] - rowStart[runStart[0]]) * (VALUE_BYTES + 1);
    for (int run = 0; run < runs; run++) {
      cost +=
          ROW_COST + (4L + VALUE_COST) * (rowStart[runStart[run] + 1] - rowStart[runStart[run]]);
    }
    return cost;
  }
}
