package dev.esker.solvers.relaxation.internal;

import dev.esker.solvers.dense.internal.Inverter;
import dev.esker.solvers.internal.Require;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;

/** The blocks that join the unknowns of each node. */
public final class DiagonalBlocks {
  private DiagonalBlocks() {}

  /**
   * Returns {@code factor} times the inverse of each diagonal block, each at the new place of its
   * rows.
   */
  public static double[] inverses(Csr a, int size, int[] position, double factor, String method) {
    double[] blocks = new double[Counts.checked((long) a.rows() * size, "diagonal block entries")];
    if (size == 1) {
      double[] diagonal = a.sharedDiagonal().values();
      Parallel.forRange(
          diagonal.length,
          diagonal.length,
          (from, to) -> {
            for (int row = from; row < to; row++) {
              blocks[position[row]] = factor / Require.nonzeroDiagonal(diagonal[row], row, method);
            }
          });
      return blocks;
    }
    Parallel.forRange(
        a.rows() / size,
        a.entries(),
        (from, to) -> {
          var inverter = new Inverter(size);
          for (int first = from * size; first < to * size; first += size) {
            invertBlock(
                a, first, size, 1 / factor, inverter, blocks, position[first] * size, method);
          }
        });
    return blocks;
  }

  private static void invertBlock(
      Csr a,
      int first,
      int size,
      double scale,
      Inverter inverter,
      double[] blocks,
      int at,
      String method) {
    int[] columns = a.columnIndex();
    for (int i = 0; i < size; i++) {
      int end = a.rowStart()[first + i + 1];
      int found = Arrays.binarySearch(columns, a.rowStart()[first + i], end, first);
      boolean empty = true;
      for (int k = found < 0 ? -found - 1 : found; k < end && columns[k] < first + size; k++) {
        blocks[at + i * size + columns[k] - first] = scale * a.values()[k];
        empty &= a.values()[k] == 0;
      }
      if (empty) {
        throw Require.zeroDiagonal(first + i, method);
      }
    }
    inverter.invert(blocks, at);
  }
}
