package dev.esker.cpu.internal.f64;

/**
 * The loops that the JIT does not vectorise, in scalar form. {@link SimdLoops} overrides them, with
 * the same operations in the same order. A loop reads the furthest entry of an array first, so that
 * one range check covers the others.
 */
class Loops {
  static final Loops SCALAR = new Loops();

  /** The rows in a slice, whose values in one slot fill a cache line. */
  static final int SLICE = 64 / Tile.VALUE_BYTES;

  static double dot(double[] x, int xAt, double[] y, int yAt, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < length - 3; i += 4) {
      s0 += x[xAt + i] * y[yAt + i];
      s1 += x[xAt + i + 1] * y[yAt + i + 1];
      s2 += x[xAt + i + 2] * y[yAt + i + 2];
      s3 += x[xAt + i + 3] * y[yAt + i + 3];
    }
    for (; i < length; i++) {
      s0 += x[xAt + i] * y[yAt + i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Sums rows of a dense block, stored row by row from {@code at}, into {@code sums[from, to)}. */
  void denseRows(
      double[] values, int at, double[] x, int xAt, int columns, double[] sums, int from, int to) {
    for (int row = from; row < to; row++) {
      int first = at + (row - from) * columns;
      int whole = columns - columns % SLICE;
      double total = 0;
      for (int lane = 0; lane < Math.min(SLICE, whole); lane += 4) {
        total += sumOfFourLanes(values, first + lane, x, xAt + lane, whole);
      }
      for (int j = whole; j < columns; j++) {
        total += values[first + j] * x[xAt + j];
      }
      sums[row] = total;
    }
  }

  private static double sumOfFourLanes(double[] values, int at, double[] x, int xAt, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int j = 0; j != length; j += SLICE) {
      s3 += values[at + j + 3] * x[xAt + j + 3];
      s0 += values[at + j] * x[xAt + j];
      s1 += values[at + j + 1] * x[xAt + j + 1];
      s2 += values[at + j + 2] * x[xAt + j + 2];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** The same for a block whose columns start {@code stride} apart. */
  void denseColumns(
      double[] values,
      int at,
      int stride,
      double[] x,
      int xAt,
      int columns,
      double[] sums,
      int from,
      int to) {
    for (int row = from; row < to; row++) {
      double sum = 0;
      for (int j = 0; j < columns; j++) {
        sum += values[at + j * stride + row - from] * x[xAt + j];
      }
      sums[row] = sum;
    }
  }

  /** y[first + i] = alpha sums[i] + beta z[first + i], for i in {@code [from, to)}. */
  void finish(
      double alpha,
      double[] sums,
      double beta,
      double[] z,
      double[] y,
      int first,
      int from,
      int to) {
    for (int i = from; i < to; i++) {
      y[first + i] = beta == 0 ? alpha * sums[i] : alpha * sums[i] + beta * z[first + i];
    }
  }

  /** x += w (b - sums), indexed as in {@link #finish}. */
  void relax(double[] w, double[] b, double[] sums, double[] x, int first, int from, int to) {
    for (int i = from; i < to; i++) {
      x[first + i] += w[first + i] * (b[first + i] - sums[i]);
    }
  }

  /** Sums every slice of a tile, from {@code sums[first]} on, with the last one's spare lanes. */
  void diagonals(DiagonalTile tile, double[] x, double[] sums, int first) {
    for (int at = 0, row = 0; at != tile.slices.length; at += 3, row += SLICE) {
      sumEightLanes(tile, at, 0, x, row, sums, first + row);
      if (SLICE > 8) {
        sumEightLanes(tile, at, 8, x, row + 8, sums, first + row + 8);
      }
    }
  }

  private static void sumEightLanes(
      DiagonalTile tile, int at, int lane, double[] x, int rowInTile, double[] sums, int row) {
    double[] a = tile.values;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    double s4 = 0;
    double s5 = 0;
    double s6 = 0;
    double s7 = 0;
    int end = tile.slices[at + 1];
    for (int k = tile.slices[at], p = tile.slices[at + 2] + lane; k != end; k++, p += SLICE) {
      int column = rowInTile + tile.offsets[k];
      s7 += a[p + 7] * x[column + 7];
      s0 += a[p] * x[column];
      s1 += a[p + 1] * x[column + 1];
      s2 += a[p + 2] * x[column + 2];
      s3 += a[p + 3] * x[column + 3];
      s4 += a[p + 4] * x[column + 4];
      s5 += a[p + 5] * x[column + 5];
      s6 += a[p + 6] * x[column + 6];
    }
    sums[row + 7] = s7;
    sums[row] = s0;
    sums[row + 1] = s1;
    sums[row + 2] = s2;
    sums[row + 3] = s3;
    sums[row + 4] = s4;
    sums[row + 5] = s5;
    sums[row + 6] = s6;
  }

  /** Sums a row of 2 x 2 blocks, each stored column by column. */
  void blockRow2(
      double[] values,
      int at,
      int[] columns,
      int from,
      int to,
      double[] x,
      double[] sums,
      int row) {
    double s0 = 0;
    double s1 = 0;
    for (int k = from, p = at; k != to; k++, p += 4) {
      double x1 = x[columns[k] + 1];
      double x0 = x[columns[k]];
      double last = values[p + 3] * x1;
      s0 = s0 + values[p] * x0 + values[p + 2] * x1;
      s1 = s1 + values[p + 1] * x0 + last;
    }
    sums[row] = s0;
    sums[row + 1] = s1;
  }

  /** Sums a row of 3 x 3 blocks. Both {@code values} and {@code sums} have room to spare. */
  void blockRow3(
      double[] values,
      int at,
      int[] columns,
      int from,
      int to,
      double[] x,
      double[] sums,
      int row) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    for (int k = from, p = at; k != to; k++, p += 9) {
      double x2 = x[columns[k] + 2];
      double x0 = x[columns[k]];
      double x1 = x[columns[k] + 1];
      double last = values[p + 8] * x2;
      s0 = s0 + values[p] * x0 + values[p + 3] * x1 + values[p + 6] * x2;
      s1 = s1 + values[p + 1] * x0 + values[p + 4] * x1 + values[p + 7] * x2;
      s2 = s2 + values[p + 2] * x0 + values[p + 5] * x1 + last;
    }
    sums[row] = s0;
    sums[row + 1] = s1;
    sums[row + 2] = s2;
  }
}
