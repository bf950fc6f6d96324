package dev.esker.solvers.multigrid;

import dev.esker.backend.MatrixLayout;
import dev.esker.backend.Precision;
import dev.esker.sparse.internal.Diagonal;
import org.jspecify.annotations.Nullable;

/**
 * How the levels' matrices are stored.
 *
 * @param scale a power of two that brings the entries into the range of the precision
 */
record LevelStorage(Precision precision, double scale) {
  /** The widest ratio of diagonal entries that leaves float room for the vectors' own range. */
  private static final double FLOAT_RANGE = 1e14;

  /** Takes float, unless the diagonal spans too wide a range or another precision is asked for. */
  static LevelStorage choose(LevelMatrix finest, @Nullable Precision wanted) {
    Diagonal diagonal = finest.local().sharedDiagonal();
    double least = finest.min(diagonal.least());
    double most = finest.max(Math.max(diagonal.most(), Double.MIN_NORMAL));
    Precision suited = most / least <= FLOAT_RANGE ? Precision.FLOAT : Precision.DOUBLE;
    Precision precision = wanted != null ? wanted : suited;
    int exponent = (Math.getExponent(least) + Math.getExponent(most)) / 2;
    boolean outOfRange = precision == Precision.FLOAT && Math.abs(exponent) > 16;
    return new LevelStorage(precision, outOfRange ? Math.scalb(1.0, -exponent) : 1);
  }

  MatrixLayout layoutOf(LevelMatrix a) {
    return new MatrixLayout(a.local())
        .withBlockSize(a.blockSize())
        .withScale(scale)
        .withPrecision(precision);
  }
}
