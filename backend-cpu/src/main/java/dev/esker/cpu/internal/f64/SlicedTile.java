package dev.esker.cpu.internal.f64;

import dev.esker.backend.MatrixLayout;
import dev.esker.backend.internal.Repeats;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;

/**
 * Sliced ELLPACK (Monakov, Lokhmotov and Avetisyan, 2010), with one SIMD lane for each row of a
 * slice. Where a slice's entries lie on few diagonals, as they do for any stencil, each slot holds
 * a diagonal and one index, and x is loaded whole. Other slices gather.
 */
final class SlicedTile implements Tile {
  /** Matching diagonals is quadratic in the row length, so longer rows always gather. */
  private static final int LONGEST_MATCHED = 256;

  private static final int LANES = Loops.SLICE;

  private final int[] indexStart;
  private final int[] valueStart;
  private final boolean[] gathers;
  private final int[] columns;
  private final double[] values;

  private SlicedTile(Packer packer, int[] indexStart, int[] valueStart, boolean[] gathers) {
    this.valueStart = valueStart;
    this.indexStart = indexStart;
    this.gathers = gathers;
    this.columns = Arrays.copyOf(packer.columns, packer.indices);
    this.values = Arrays.copyOf(packer.values, packer.size);
  }

  @Override
  public void sum(Loops loops, double[] x, double[] sums) {
    for (int slice = 0; slice < gathers.length; slice++) {
      int from = indexStart[slice];
      int to = indexStart[slice + 1];
      int at = valueStart[slice];
      if (gathers[slice]) {
        loops.gatherSlice(values, at, columns, from, to, x, sums, slice * LANES);

      } else {
        loops.runSlice(values, at, columns, from, to, x, sums, slice * LANES);
      }
    }
  }

  @Override
  public long cost() {
    long cost = (long) values.length * VALUE_BYTES + (long) ROW_COST * gathers.length;
    for (int slice = 0; slice < gathers.length; slice++) {
      // An index counts for more than its bytes, since a gather is slower than a load.
      cost +=
          (indexStart[slice + 1] - indexStart[slice])
              * (6L + VALUE_COST * (gathers[slice] ? 1L : LANES / 2L));
    }
    return cost;
  }

  /** Tells whether most entries of a row have the next row's just below and to the right. */
  static boolean sharesDiagonals(MatrixLayout layout, int row) {
    Csr a = layout.source();
    int length = Math.min(layout.rowLength(row), layout.rowLength(row + 1));
    int first = a.rowStart()[layout.sourceRow(row)];
    int second = a.rowStart()[layout.sourceRow(row + 1)];
    int shared = 0;
    for (int k = 0; k < length && length <= LONGEST_MATCHED; k++) {
      int column = layout.storedColumn(a.columnIndex()[first + k]);
      shared += layout.storedColumn(a.columnIndex()[second + k]) == column + 1 ? 1 : 0;
    }
    return 3 * shared > 2 * length;
  }

  /** Packs tiles in arrays that it reuses, for one thread. */
  static final class Packer {
    private final MatrixLayout layout;
    private int[] columns = new int[0];
    private double[] values = new double[0];
    private final Repeats repeats = new Repeats();
    private int indices;
    private int size;

    Packer(MatrixLayout layout) {
      this.layout = layout;
    }

    /**
     * Packs the rows; as compressed rows, if a few long ones would cause most of it to be padding.
     */
    Tile pack(int from, int to) {
      int slices = Math.ceilDiv(to - from, LANES);
      int[] width = new int[slices];
      long entries = 0;
      for (int row = from; row < to; row++) {
        int length = layout.rowLength(row);
        int slice = (row - from) / LANES;
        width[slice] = Math.max(width[slice], length);
        entries += length;
      }
      long padded = 0;
      for (int slots : width) {
        padded += (long) slots * LANES;
      }
      if (padded > Math.min(4 * entries + 1024, Counts.MAX / 2)) {
        return CsrTile.of(layout, from, to);
      }
      if (values.length < 2 * padded) {
        columns = new int[(int) (2 * padded)];
        values = new double[(int) (2 * padded)];
      }
      repeats.clear();
      indices = 0;
      size = 0;
      int[] indexStart = new int[slices + 1];
      int[] valueStart = new int[slices];
      boolean[] gathers = new boolean[slices];
      for (int slice = 0; slice < slices; slice++) {
        int first = from + slice * LANES;
        int rows = Math.min(LANES, to - first);
        int at = size;
        gathers[slice] =
            width[slice] > LONGEST_MATCHED || !packDiagonals(first, rows, 2 * width[slice]);
        if (gathers[slice]) {
          packGathered(first, rows, width[slice]);
        }
        valueStart[slice] = gathers[slice] ? at : repeats.find(values, at, size);
        size = valueStart[slice] == at ? size : at;
        indexStart[slice + 1] = indices;
      }
      return new SlicedTile(this, indexStart, valueStart, gathers);
    }

    private boolean packDiagonals(int first, int rows, int mostSlots) {
      Arrays.fill(values, size, size + mostSlots * LANES, 0);
      int slots = 0;
      for (int lane = 0; lane < rows && slots >= 0; lane++) {
        slots = packLane(layout.sourceRow(first + lane), lane, slots, mostSlots);
      }
      if (slots >= 0) {
        indices += slots;
        size += slots * LANES;
      }
      return slots >= 0;
    }

    /** Puts a row on the slice's diagonals; returns how many there are now, or -1 if too many. */
    private int packLane(int row, int lane, int known, int mostSlots) {
      Csr a = layout.source();
      int slots = known;
      int slot = 0;
      for (int k = a.rowStart()[row], end = a.rowStart()[row + 1]; k < end; k++, slot++) {
        int start = layout.storedColumn(a.columnIndex()[k]) - lane;
        // Neighbouring rows mostly meet the diagonals in the same order.
        if (slot >= slots || columns[indices + slot] != start) {
          slot = lane == 0 ? slots : find(start, slots);
          if (slot == slots) {
            if (slots == mostSlots || start < 0 || start > a.columns() - LANES) {
              return -1;
            }
            columns[indices + slots++] = start;
          }
        }
        values[size + slot * LANES + lane] = Real.of(layout.scale() * a.values()[k]);
      }
      return slots;
    }

    private int find(int start, int slots) {
      int slot = 0;
      while (slot < slots && columns[indices + slot] != start) {
        slot++;
      }
      return slot;
    }

    private void packGathered(int first, int rows, int slots) {
      Csr a = layout.source();
      Arrays.fill(columns, indices, indices + slots * LANES, 0);
      Arrays.fill(values, size, size + slots * LANES, 0);
      for (int lane = 0; lane < rows; lane++) {
        int row = layout.sourceRow(first + lane);
        int at = lane;
        for (int k = a.rowStart()[row], end = a.rowStart()[row + 1]; k < end; k++, at += LANES) {
          columns[indices + at] = layout.storedColumn(a.columnIndex()[k]);
          values[size + at] = Real.of(layout.scale() * a.values()[k]);
        }
      }
      indices += slots * LANES;
      size += slots * LANES;
    }
  }
}
