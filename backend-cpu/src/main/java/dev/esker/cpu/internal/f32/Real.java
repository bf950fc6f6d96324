package dev.esker.cpu.internal.f32;

import dev.esker.backend.DenseBlocks;
import dev.esker.backend.Precision;

/** What differs between the precisions, other than the name of the type. */
final class Real {
  static final Precision PRECISION = Precision.FLOAT;

  private Real() {}

  static float of(double value) {
    return (float) value;
  }

  /** Returns a batch's values, with no copy if they have this precision. */
  static int countIfNonzero(float value) {
    return -(Float.floatToRawIntBits(value) & Integer.MAX_VALUE) >>> 31;
  }

  static float[] all(DenseBlocks batch) {
    float[] all = new float[batch.values().length];
    for (int k = 0; k < all.length; k++) {
      all[k] = of(batch.values()[k]);
    }
    return all;
  }
}
