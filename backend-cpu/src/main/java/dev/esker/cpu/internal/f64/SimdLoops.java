package dev.esker.cpu.internal.f64;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The only class that touches the Vector API. Its methods are few and small, so that the JIT
 * compiles them soon. Gathers are left to scalar code, which is as fast and compiles in a fraction
 * of the time. None uses fused multiply-add, which is emulated very slowly where hardware lacks it.
 */
final class SimdLoops extends Loops {
  private static final VectorSpecies<Double> WIDE = DoubleVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Double> PAIR =
      VectorSpecies.of(double.class, VectorShape.forBitSize(2 * Double.SIZE));
  private static final VectorSpecies<Double> QUAD =
      VectorSpecies.of(double.class, VectorShape.forBitSize(4 * Double.SIZE));
  private static final int LANES = WIDE.length();

  /** Narrow hardware would emulate {@link #QUAD}. */
  private static final Loops BEST = LANES >= 4 && SLICE % LANES == 0 ? new SimdLoops() : SCALAR;

  static Loops best() {
    return BEST;
  }

  private static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(WIDE, array, at);
  }

  @Override
  void denseRows(
      double[] values, int at, double[] x, int xAt, int columns, double[] sums, int from, int to) {
    double[] lanes = Scratch.get().lanes;
    int whole = columns - columns % SLICE;
    for (int row = from; row < to; row++) {
      int first = at + (row - from) * columns;
      for (int lane = 0; lane < SLICE; lane += LANES) {
        var sum = DoubleVector.zero(WIDE);
        for (int j = lane; j < whole; j += SLICE) {
          sum = sum.add(load(values, first + j).mul(load(x, xAt + j)));
        }
        sum.intoArray(lanes, lane);
      }
      // The order of reduceLanes is unspecified, and may change when the JIT compiles it.
      double total = 0;
      for (int lane = 0; lane < SLICE; lane += 4) {
        total += (lanes[lane] + lanes[lane + 1]) + (lanes[lane + 2] + lanes[lane + 3]);
      }
      for (int j = whole; j < columns; j++) {
        total += values[first + j] * x[xAt + j];
      }
      sums[row] = total;
    }
  }

  @Override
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
    int whole = to - (to - from) % LANES;
    Arrays.fill(sums, from, to, 0);
    for (int j = 0; j < columns; j++) {
      int first = at + j * stride - from;
      var factor = DoubleVector.broadcast(WIDE, x[xAt + j]);
      for (int row = from; row < whole; row += LANES) {
        load(values, first + row).mul(factor).add(load(sums, row)).intoArray(sums, row);
      }
      for (int row = whole; row < to; row++) {
        sums[row] += values[first + row] * x[xAt + j];
      }
    }
  }

  @Override
  void finish(
      double alpha,
      double[] sums,
      double beta,
      double[] z,
      double[] y,
      int first,
      int from,
      int to) {
    int i = from;
    if (beta == 0) {
      for (; i <= to - LANES; i += LANES) {
        load(sums, i).mul(alpha).intoArray(y, first + i);
      }
    } else {
      for (; i <= to - LANES; i += LANES) {
        load(sums, i).mul(alpha).add(load(z, first + i).mul(beta)).intoArray(y, first + i);
      }
    }
    super.finish(alpha, sums, beta, z, y, first, i, to);
  }

  @Override
  void relax(double[] w, double[] b, double[] sums, double[] x, int first, int from, int to) {
    int i = from;
    for (; i <= to - LANES; i += LANES) {
      int at = first + i;
      load(b, at).sub(load(sums, i)).mul(load(w, at)).add(load(x, at)).intoArray(x, at);
    }
    super.relax(w, b, sums, x, first, i, to);
  }

  @Override
  void diagonals(DiagonalTile tile, double[] x, double[] sums, int first) {
    int[] slices = tile.slices;
    int[] offsets = tile.offsets;
    double[] values = tile.values;
    for (int at = 0, row = 0; at != slices.length; at += 3, row += SLICE) {
      for (int lane = 0; lane < SLICE; lane += LANES) {
        var sum = DoubleVector.zero(WIDE);
        int end = slices[at + 1];
        for (int k = slices[at], p = slices[at + 2] + lane; k != end; k++, p += SLICE) {
          sum = sum.add(load(values, p).mul(load(x, row + lane + offsets[k])));
        }
        sum.intoArray(sums, first + row + lane);
      }
    }
  }

  @Override
  void blockRow2(
      double[] values,
      int at,
      int[] columns,
      int from,
      int to,
      double[] x,
      double[] sums,
      int row) {
    var sum = DoubleVector.zero(PAIR);
    for (int k = from, p = at; k != to; k++, p += 4) {
      int column = columns[k];
      var second = DoubleVector.fromArray(PAIR, values, p + 2).mul(x[column + 1]);
      sum = sum.add(DoubleVector.fromArray(PAIR, values, p).mul(x[column])).add(second);
    }
    sum.intoArray(sums, row);
  }

  @Override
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
    // The fourth lane holds rubbish, which the next row of blocks overwrites.
    var sum = DoubleVector.zero(QUAD);
    for (int k = from; k < to; k++) {
      int column = columns[k];
      var first = DoubleVector.fromArray(QUAD, values, shift + 9 * k).mul(x[column]);
      var second = DoubleVector.fromArray(QUAD, values, shift + 9 * k + 3).mul(x[column + 1]);
      var third = DoubleVector.fromArray(QUAD, values, shift + 9 * k + 6).mul(x[column + 2]);
      sum = sum.add(first).add(second).add(third);
    }
    sum.intoArray(sums, row);
  }
}
