package dev.esker.cpu.internal.f64;

import dev.esker.backend.DenseBlocks;
import dev.esker.backend.Precision;

/** What differs between the precisions, other than the name of the type. */
final class Real {
  static final Precision PRECISION = Precision.DOUBLE;

  private Real() {}

  static double of(double value) {
    return value;
  }

  /** Returns 0 for a zero of either sign, and else 1, with no branch. */
  static int countIfNonzero(double value) {
    return (int) (-(Double.doubleToRawLongBits(value) & Long.MAX_VALUE) >>> 63);
  }

  /** Returns a batch's values, with no copy if they have this precision. */
  static double[] all(DenseBlocks batch) {
    return batch.values();
  }
}
