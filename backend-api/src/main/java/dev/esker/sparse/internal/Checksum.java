package dev.esker.sparse.internal;

import java.util.concurrent.atomic.AtomicLong;

/** A 64-bit hash of a long array, from one threaded pass, which shows whether it has changed. */
public final class Checksum {
  /** Any large odd number serves; this is 2^62 over the golden ratio. */
  private static final long MULTIPLIER = 0x278dde6e5fd29f05L;

  private Checksum() {}

  public static long of(double[] values) {
    var sum = new AtomicLong();
    int parts = Parallel.parts(values.length / 8);
    Parallel.runToEnd(
        parts,
        part ->
            sum.addAndGet(
                of(
                    values,
                    Parallel.cut(values.length, part, parts),
                    Parallel.cut(values.length, part + 1, parts))));
    return sum.get();
  }

  /** Each term depends on its position, and on its high bits as much as on its low ones. */
  private static long of(double[] values, int from, int to) {
    long sum = 0;
    long odd = MULTIPLIER * (2L * from + 1);
    for (int i = from; i < to; i++, odd += 2 * MULTIPLIER) {
      long bits = Double.doubleToRawLongBits(values[i]);
      sum += (bits ^ (bits >>> 32)) * odd;
    }
    return sum;
  }
}
