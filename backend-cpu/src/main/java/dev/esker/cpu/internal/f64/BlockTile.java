package dev.esker.cpu.internal.f64;

import dev.esker.backend.MatrixLayout;
import dev.esker.backend.internal.Repeats;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;

/** Compressed rows of 2 x 2 or 3 x 3 blocks, with one index for each block. */
final class BlockTile implements Tile {
  private final int side;
  private final int[] blockStart;
  private final int[] valueStart;
  private final int[] columns;
  private final double[] values;

  private BlockTile(int side, int[] blockStart, int[] valueStart, int[] columns, double[] values) {
    this.valueStart = valueStart;
    this.side = side;
    this.blockStart = blockStart;
    this.columns = columns;
    this.values = values;
  }

  @Override
  public void sum(Loops loops, double[] x, double[] sums) {
    for (int row = 0; row + 1 < blockStart.length; row++) {
      if (side == 2) {
        loops.blockRow2(
            values,
            valueStart[row],
            columns,
            blockStart[row],
            blockStart[row + 1],
            x,
            sums,
            2 * row);
      } else {
        loops.blockRow3(
            values,
            valueStart[row],
            columns,
            blockStart[row],
            blockStart[row + 1],
            x,
            sums,
            3 * row);
      }
    }
  }

  @Override
  public long cost() {
    return (long) values.length * VALUE_BYTES
        + (4L + VALUE_COST * side * side / 2) * columns.length
        + (long) ROW_COST * blockStart.length;
  }

  /** Packs tiles in arrays that it reuses, for one thread. */
  static final class Packer {
    private final MatrixLayout layout;
    private final int side;
    private final int[] next;
    private final int[] end;
    private int[] columns = new int[0];
    private double[] values = new double[1];
    private final Repeats repeats = new Repeats();
    private int blocks;
    private int size;

    Packer(MatrixLayout layout, int side) {
      this.layout = layout;
      this.side = side;
      next = new int[side];
      end = new int[side];
    }

    Tile pack(int from, int to) {
      int[] blockStart = new int[(to - from) / side + 1];
      int[] valueStart = new int[blockStart.length - 1];
      repeats.clear();
      blocks = 0;
      size = 0;
      for (int i = 0; i < valueStart.length; i++) {
        int at = size;
        packRow(from + i * side);
        valueStart[i] = repeats.find(values, at, size);
        size = valueStart[i] == at ? size : at;
        blockStart[i + 1] = blocks;
      }
      // One value to spare, since the kernel loads columns of three as four.
      return new BlockTile(
          side,
          blockStart,
          valueStart,
          Arrays.copyOf(columns, blocks),
          Arrays.copyOf(values, size + 1));
    }

    private void packRow(int firstRow) {
      Csr a = layout.source();
      long most = blocks;
      for (int i = 0; i < side; i++) {
        int row = layout.sourceRow(firstRow + i);
        next[i] = a.rowStart()[row];
        end[i] = a.rowStart()[row + 1];
        most += end[i] - next[i];
      }
      if (most > columns.length) {
        int capacity = Counts.checked(2 * most * side * side + 1, "block entries in a tile");
        columns = Arrays.copyOf(columns, (int) (2 * most));
        values = Arrays.copyOf(values, capacity);
      }
      if (!copyFullBlocks()) {
        mergeRows();
      }
    }

    /** Copies rows whose blocks are all full, as a finite-element matrix's are; false if not. */
    private boolean copyFullBlocks() {
      int length = end[0] - next[0];
      int count = length / side;
      for (int i = 0; i < side; i++) {
        if (end[i] - next[i] != count * side) {
          return false;
        }
      }
      var sourceColumns = layout.source().columnIndex();
      for (int block = 0, k = next[0]; block < count; block++, k += side) {
        int first = sourceColumns[k];
        if (first != blockOf(first) || sourceColumns[k + side - 1] != first + side - 1) {
          return false;
        }
        columns[blocks + block] = layout.storedColumn(first);
      }
      for (int i = 1; i < side; i++) {
        if (!Arrays.equals(sourceColumns, next[0], end[0], sourceColumns, next[i], end[i])) {
          return false;
        }
      }
      interleave(length);
      blocks += count;
      size += length * side;
      return true;
    }

    private void interleave(int length) {
      var source = layout.source().values();
      var scale = layout.scale();
      double[] target = values;
      int first = next[0];
      int second = next[1];
      int last = next[side - 1];
      int step = side;
      // With two rows, the last is the second again.
      for (int k = 0, at = size; k < length; k++, at += step) {
        target[at] = Real.of(scale * source[first + k]);
        target[at + 1] = Real.of(scale * source[second + k]);
        target[at + step - 1] = Real.of(scale * source[last + k]);
      }
    }

    private void mergeRows() {
      var sourceColumns = layout.source().columnIndex();
      var sourceValues = layout.source().values();
      var scale = layout.scale();
      for (int first = nextBlock(sourceColumns); first >= 0; first = nextBlock(sourceColumns)) {
        int at = size;
        size += side * side;
        columns[blocks++] = layout.storedColumn(first);
        for (int i = 0; i < side; i++) {
          int k = next[i];
          for (int j = 0; j < side; j++) {
            boolean stored = k < end[i] && sourceColumns[k] == first + j;
            values[at + j * side + i] = stored ? Real.of(scale * sourceValues[k++]) : 0;
          }
          next[i] = k;
        }
      }
    }

    /** Returns the first column of the next block, or -1 at the end. */
    private int nextBlock(int[] sourceColumns) {
      int least = Integer.MAX_VALUE;
      for (int i = 0; i < side; i++) {
        if (next[i] < end[i]) {
          least = Math.min(least, sourceColumns[next[i]]);
        }
      }
      return least == Integer.MAX_VALUE ? -1 : blockOf(least);
    }

    private int blockOf(int column) {
      return side == 2 ? column & ~1 : column / 3 * 3;
    }
  }
}
