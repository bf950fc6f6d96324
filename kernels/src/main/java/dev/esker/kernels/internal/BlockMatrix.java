package dev.esker.kernels.internal;

import dev.esker.backend.Format;
import dev.esker.backend.MatrixLayout;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Parallel;
import org.jspecify.annotations.Nullable;

/** Compressed rows of 2 x 2 or 3 x 3 blocks. */
final class BlockMatrix extends DeviceMatrix {
  private final int side;
  private final SharedRows blocks;
  private final int shift;

  /** Takes the result of {@link #blockStart}. */
  BlockMatrix(
      DeviceStream stream, DeviceStream.Holding holding, MatrixLayout layout, Csr a, int[] start) {
    super(stream, holding, layout, side(layout));
    side = side(layout);
    int count = start[start.length - 1];
    int[] columns = new int[count];
    double[] values = new double[Counts.checked((long) count * side * side, "block entries")];
    Parallel.forRows(
        start,
        (from, to) -> {
          int[] next = new int[side];
          for (int node = from; node < to; node++) {
            merge(a, node, next, start[node], columns, values);
          }
        });
    blocks = SharedRows.store(holding, start, columns, values, side * side, precision);
    shift = stream.laneShift(count, start.length - 1);
  }

  /** Returns the side of the blocks that suit a layout, or 1 if none do. */
  static int side(MatrixLayout layout) {
    return layout.blockSize() % 3 == 0 ? 3 : layout.blockSize() % 2 == 0 ? 2 : 1;
  }

  /** Returns where each row of blocks would start. */
  static int[] blockStart(Csr a, int side) {
    int[] start = new int[a.rows() / side + 1];
    Parallel.forRange(
        start.length - 1,
        a.entries(),
        (from, to) -> {
          int[] next = new int[side];
          for (int node = from; node < to; node++) {
            start[node + 1] = merge(a, node, next, 0, null, null);
          }
        });
    Counts.accumulate(start);
    return start;
  }

  /**
   * Merges a node's sorted rows into blocks from {@code first} on, or only counts them; returns the
   * end.
   */
  private static int merge(
      Csr a,
      int node,
      int[] next,
      int first,
      int @Nullable [] columns,
      double @Nullable [] values) {
    int side = next.length;
    int[] rowStart = a.rowStart();
    System.arraycopy(rowStart, node * side, next, 0, side);
    for (int block = first; ; block++) {
      int least = Integer.MAX_VALUE;
      for (int i = 0; i < side; i++) {
        least =
            next[i] < rowStart[node * side + i + 1]
                ? Math.min(least, a.columnIndex()[next[i]])
                : least;
      }
      if (least == Integer.MAX_VALUE) {
        return block;
      }
      int column = least - least % side;
      for (int i = 0; i < side; i++) {
        for (;
            next[i] < rowStart[node * side + i + 1] && a.columnIndex()[next[i]] < column + side;
            next[i]++) {
          if (columns != null && values != null) {
            columns[block] = column;
            values[(block * side + i) * side + a.columnIndex()[next[i]] - column] =
                a.values()[next[i]];
          }
        }
      }
    }
  }

  @Override
  public Format format() {
    return Format.BLOCK_CSR;
  }

  @Override
  void launch(Product product, int firstGroup, int endGroup) {
    int first = groupStart[firstGroup] / side;
    int end = groupStart[endGroup] / side;
    blocks.addTo(product.arguments(this, first, end)).integer(shift);
    stream.launch(side == 2 ? Kernel.BLOCK_CSR_2 : Kernel.BLOCK_CSR_3, end - first, shift);
  }
}
