package dev.esker.cpu.internal.f64;

/**
 * The loops that the JIT does not vectorise, in scalar form. {@link SimdLoops} overrides them, with
 * the same operations in the same order.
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

  /**
   * Sums the rows {@code [from, to)} of a dense block that is stored row by row from {@code at}.
   */
  void denseRows(
      double[] values, int at, double[] x, int xAt, int columns, double[] sums, int from, int to) {
    for (int row = from; row < to; row++) {
      int first = at + row * columns;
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
        sum += values[at + j * stride + row] * x[xAt + j];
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

  /** Sums a slice whose slots each hold one index: that of the first of consecutive columns. */
  void runSlice(
      double[] values,
      int at,
      int[] columns,
      int from,
      int to,
      double[] x,
      double[] sums,
      int row) {
    for (int lane = 0; lane != SLICE; lane += 4) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int k = from, p = at + lane; k != to; k++, p += SLICE) {
        int column = columns[k] + lane;
        s3 += values[p + 3] * x[column + 3];
        s0 += values[p] * x[column];
        s1 += values[p + 1] * x[column + 1];
        s2 += values[p + 2] * x[column + 2];
      }
      sums[row + lane] = s0;
      sums[row + lane + 1] = s1;
      sums[row + lane + 2] = s2;
      sums[row + lane + 3] = s3;
    }
  }

  /** Sums a slice that has an index for every value, four rows at a time. */
  final void gatherSlice(
      double[] values,
      int at,
      int[] columns,
      int from,
      int to,
      double[] x,
      double[] sums,
      int row) {
    int shift = at - from;
    for (int lane = 0; lane < SLICE; lane += 4) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int k = from + lane; k < to; k += SLICE) {
        s0 += values[shift + k] * x[columns[k]];
        s1 += values[shift + k + 1] * x[columns[k + 1]];
        s2 += values[shift + k + 2] * x[columns[k + 2]];
        s3 += values[shift + k + 3] * x[columns[k + 3]];
      }
      sums[row + lane] = s0;
      sums[row + lane + 1] = s1;
      sums[row + lane + 2] = s2;
      sums[row + lane + 3] = s3;
    }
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
    int shift = at - 4 * from;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int k = from; k != to; k++) {
      double x0 = x[columns[k]];
      double x1 = x[columns[k] + 1];
      s3 += values[shift + 4 * k + 3] * x1;
      s0 += values[shift + 4 * k] * x0;
      s1 += values[shift + 4 * k + 1] * x0;
      s2 += values[shift + 4 * k + 2] * x1;
    }
    sums[row] = s0 + s2;
    sums[row + 1] = s1 + s3;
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
    int shift = at - 9 * from;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    for (int k = from; k != to; k++) {
      double x0 = x[columns[k]];
      double x1 = x[columns[k] + 1];
      double x2 = x[columns[k] + 2];
      s0 +=
          values[shift + 9 * k] * x0
              + values[shift + 9 * k + 3] * x1
              + values[shift + 9 * k + 6] * x2;
      s1 +=
          values[shift + 9 * k + 1] * x0
              + values[shift + 9 * k + 4] * x1
              + values[shift + 9 * k + 7] * x2;
      s2 +=
          values[shift + 9 * k + 2] * x0
              + values[shift + 9 * k + 5] * x1
              + values[shift + 9 * k + 8] * x2;
    }
    sums[row] = s0;
    sums[row + 1] = s1;
    sums[row + 2] = s2;
  }
}
