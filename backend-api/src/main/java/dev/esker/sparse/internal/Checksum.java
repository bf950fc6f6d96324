package dev.esker.sparse.internal;

import java.util.concurrent.atomic.AtomicLong;

/** A 64-bit hash of a long array, from one threaded pass, which shows whether it has changed. */
public final class Checksum {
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
    long odd = 0x9e3779b97f4a7c15L * (2L * from + 1);
    for (int i = from; i < to; i++, odd += 2 * 0x9e3779b97f4a7c15L) {
      long bits = Double.doubleToRawLongBits(values[i]);
      sum += (bits ^ (bits >>> 32)) * odd;
    }
    return sum;
  }
}
