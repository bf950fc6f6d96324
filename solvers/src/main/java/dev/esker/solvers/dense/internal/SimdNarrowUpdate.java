package dev.esker.solvers.dense.internal;

import dev.esker.backend.internal.VectorApi;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The same operations in the same order, on several columns at once. */
final class SimdNarrowUpdate extends NarrowUpdate {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  /** The factors for three vectors of columns fit in the 16 registers of AVX2. */
  private static final int GROUP = 3 * LANES;

  private static final NarrowUpdate BEST =
      LANES < 4 || WIDTH % GROUP != 0 ? new NarrowUpdate() : new SimdNarrowUpdate();

  private static volatile boolean compiled;

  /** Returns this kernel once the JIT has compiled it; or the scalar one, on narrow hardware. */
  static NarrowUpdate best() {
    if (!compiled && BEST instanceof SimdNarrowUpdate) {
      double[] zeros = new double[128];
      int[] targets = new int[32];
      VectorApi.runUntilCompiled(
          round -> {
            subtractColumns(zeros, 0, 1 + round % 3, zeros, 0, targets, round % 32, zeros);
            subtractGroup(zeros, 0, 1 + round % 3, zeros, 0, targets, round % 32, zeros);
          });
      compiled = true;
    }
    return BEST;
  }

  @Override
  public void subtract(
      double[] panel,
      int at,
      int depth,
      double[] factors,
      int from,
      int to,
      int[] targets,
      int count,
      double[] sums) {
    for (int group = from - from % GROUP; group < to; group += GROUP) {
      int j = Math.max(from - from % LANES, group);
      if (Math.min(to, group + GROUP) <= j + LANES) {
        subtractColumns(panel, at, depth, factors, j, targets, count, sums);
      } else {
        subtractGroup(panel, at, depth, factors, group, targets, count, sums);
      }
    }
  }

  private static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(SPECIES, array, at);
  }

  private static void subtractGroup(
      double[] panel,
      int at,
      int depth,
      double[] factors,
      int j,
      int[] targets,
      int count,
      double[] sums) {
    var a0 = load(factors, j);
    var a1 = load(factors, WIDTH + j);
    var a2 = load(factors, 2 * WIDTH + j);
    var b0 = load(factors, LANES + j);
    var b1 = load(factors, LANES + WIDTH + j);
    var b2 = load(factors, LANES + 2 * WIDTH + j);
    var c0 = load(factors, 2 * LANES + j);
    var c1 = load(factors, 2 * LANES + WIDTH + j);
    var c2 = load(factors, 2 * LANES + 2 * WIDTH + j);
    int second = Math.min(1, depth - 1);
    for (int k = 0, p = at; k != count; k++, p += depth) {
      var v0 = DoubleVector.broadcast(SPECIES, panel[p]);
      var v1 = DoubleVector.broadcast(SPECIES, panel[p + second]);
      var v2 = DoubleVector.broadcast(SPECIES, panel[p + depth - 1]);
      int to = targets[k] + j;
      load(sums, to).sub(a0.mul(v0).add(a1.mul(v1)).add(a2.mul(v2))).intoArray(sums, to);
      to += LANES;
      load(sums, to).sub(b0.mul(v0).add(b1.mul(v1)).add(b2.mul(v2))).intoArray(sums, to);
      to += LANES;
      load(sums, to).sub(c0.mul(v0).add(c1.mul(v1)).add(c2.mul(v2))).intoArray(sums, to);
    }
  }

  private static void subtractColumns(
      double[] panel,
      int at,
      int depth,
      double[] factors,
      int j,
      int[] targets,
      int count,
      double[] sums) {
    var f0 = DoubleVector.fromArray(SPECIES, factors, j);
    var f1 = DoubleVector.fromArray(SPECIES, factors, WIDTH + j);
    var f2 = DoubleVector.fromArray(SPECIES, factors, 2 * WIDTH + j);
    int second = Math.min(1, depth - 1);
    for (int k = 0, p = at; k < count; k++, p += depth) {
      var term = f0.mul(panel[p]).add(f1.mul(panel[p + second])).add(f2.mul(panel[p + depth - 1]));
      DoubleVector.fromArray(SPECIES, sums, targets[k] + j)
          .sub(term)
          .intoArray(sums, targets[k] + j);
    }
  }
}
