package dev.esker.cpu.internal.f64;

import dev.esker.backend.MatrixLayout;
import dev.esker.sparse.Csr;
import java.util.Arrays;

/**
 * Long compressed rows whose columns come in runs, as those of 3D vector elements do. The host's
 * values are used in place. A piece of a run has one index, and is multiplied in one SIMD step.
 */
final class RunTile implements Tile {
  /** A row's sum has a fixed cost, which shorter rows do not repay. */
  private static final int LEAST_ROW = 64;

  private static final int LEAST_PIECE = 3;

  private final int[] rowStart;
  private final double[] values;
  private final int from;
  private final int[] pieceStart;

  /** For each piece, its first column and its length. */
  private final int[] pieces;

  private RunTile(Csr a, int from, int[] pieceStart, int[] pieces) {
    Object host = a.values();
    this.rowStart = a.rowStart();
    this.values = (double[]) host;
    this.from = from;
    this.pieceStart = pieceStart;
    this.pieces = pieces;
  }

  /** Returns rows that are stored in place, as plain compressed rows if runs would not pay. */
  static Tile of(MatrixLayout layout, int from, int to, int lanes) {
    Csr a = layout.source();
    int[] rowStart = a.rowStart();
    int entries = rowStart[to] - rowStart[from];
    // Every load is of whole lanes, so it must not start at the very end of the values or of x.
    if (entries / LEAST_ROW < to - from || rowStart[to] > a.entries() - lanes) {
      return CsrTile.of(layout, from, to);
    }
    int[] pieceStart = new int[2 * (to - from)];
    int[] pieces = new int[entries / LEAST_PIECE * 2];
    int size = 0;
    for (int row = from, at = 0; row < to; row++, at += 2) {
      boolean likeLast =
          row > from
              && Arrays.equals(
                  a.columnIndex(),
                  rowStart[row - 1],
                  rowStart[row],
                  a.columnIndex(),
                  rowStart[row],
                  rowStart[row + 1]);
      pieceStart[at] = likeLast ? pieceStart[at - 2] : size;
      size = likeLast ? size : cut(a, row, lanes, pieces, size);
      pieceStart[at + 1] = size;
      if (size < 0
          || (size - pieceStart[at]) / 2 * LEAST_PIECE
              > rowStart[row + 1] - rowStart[row] + LEAST_ROW) {
        return CsrTile.of(layout, from, to);
      }
    }
    return new RunTile(a, from, pieceStart, Arrays.copyOf(pieces, size));
  }

  /** Adds a row's pieces, and returns the new size; or -1 if they cannot be used. */
  private static int cut(Csr a, int row, int lanes, int[] pieces, int start) {
    int[] columns = a.columnIndex();
    int size = start;
    for (int k = a.rowStart()[row], end = a.rowStart()[row + 1]; k < end; k += pieces[size - 1]) {
      int length = 1;
      while (length < lanes && k + length < end && columns[k + length] == columns[k] + length) {
        length++;
      }
      if (size == pieces.length || columns[k] > a.columns() - lanes) {
        return -1;
      }
      pieces[size++] = columns[k];
      pieces[size++] = length;
    }
    return size;
  }

  @Override
  public void sum(Loops loops, double[] x, double[] sums) {
    for (int row = 0; row < pieceStart.length / 2; row++) {
      loops.runRow(
          values,
          rowStart[from + row],
          pieces,
          pieceStart[2 * row],
          pieceStart[2 * row + 1],
          x,
          sums,
          row);
    }
  }

  @Override
  public long cost() {
    int rows = pieceStart.length / 2;
    return (long) (rowStart[from + rows] - rowStart[from]) * (VALUE_BYTES + VALUE_COST)
        + 4L * pieces.length
        + (long) ROW_COST * rows;
  }
}
