package dev.esker.sparse.internal;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Tests whether a matrix stores whole blocks of 2 x 2 or 3 x 3, as that of a vector finite element
 * does. The rows of a node are then equally long, and entry (i, j) of a block lies i lengths and j
 * places after its first.
 */
public final class FullBlocks {
  private FullBlocks() {}

  /** Tests the {@code side} rows from {@code firstRow} on, of a matrix with ascending columns. */
  public static boolean areIn(int[] rowStart, int[] columns, int firstRow, int side) {
    int start = rowStart[firstRow];
    int end = rowStart[firstRow + 1];
    if ((end - start) % side != 0) {
      return false;
    }
    int faults = 0;
    for (int k = start; k != end; k += side) {
      int first = columns[k];
      int offset = side == 3 ? first % 3 : first & 1;
      faults |= offset | (columns[k + side - 1] - first - side + 1);
    }
    for (int row = firstRow + 1; faults == 0 && row < firstRow + side; row++) {
      faults =
          Arrays.equals(columns, start, end, columns, rowStart[row], rowStart[row + 1]) ? 0 : 1;
    }
    return faults == 0;
  }

  /** Tests all rows. */
  public static boolean areIn(int[] rowStart, int[] columns, int side) {
    int nodes = (rowStart.length - 1) / side;
    var broken = new AtomicBoolean();
    Parallel.forRange(
        nodes,
        rowStart[rowStart.length - 1] / 4,
        (from, to) -> {
          for (int node = from; node < to && !broken.get(); node++) {
            if (!areIn(rowStart, columns, node * side, side)) {
              broken.set(true);
            }
          }
        });
    return !broken.get();
  }
}
