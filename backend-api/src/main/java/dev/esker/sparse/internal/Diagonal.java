package dev.esker.sparse.internal;

/**
 * A matrix's diagonal, with what set-up asks about it, all from one threaded pass. Its array is
 * shared, and must not be changed.
 */
public final class Diagonal {
  /** Gives the diagonal entry of a row. */
  @FunctionalInterface
  public interface Source {
    double at(int row);
  }

  private final double[] values;
  private int zeros;
  private int negatives;
  private double least = Double.MAX_VALUE;
  private double most;

  public Diagonal(int rows, Source source) {
    values = new double[rows];
    Parallel.forRange(rows, 4L * rows, (from, to) -> read(source, from, to));
  }

  public static Diagonal of(double[] entries) {
    return new Diagonal(entries.length, row -> entries[row]);
  }

  private void read(Source source, int from, int to) {
    int zerosHere = 0;
    int negativesHere = 0;
    // The bits of magnitudes are in the same order as the numbers, and compare with no branch.
    long leastBits = Double.doubleToRawLongBits(Double.MAX_VALUE);
    long mostBits = 0;
    for (int row = from; row != to; row++) {
      values[row] = source.at(row);
      long bits = Double.doubleToRawLongBits(values[row]);
      long size = bits & Long.MAX_VALUE;
      zerosHere += (int) ((size - 1) >>> 63);
      negativesHere += (int) ((bits & -size) >>> 63);
      leastBits = Math.min(leastBits, size);
      mostBits = Math.max(mostBits, size);
    }
    synchronized (this) {
      zeros += zerosHere;
      negatives += negativesHere;
      least = Math.min(least, Double.longBitsToDouble(leastBits));
      most = Math.max(most, Double.longBitsToDouble(mostBits));
    }
  }

  public double[] values() {
    return values;
  }

  public int zeros() {
    return zeros;
  }

  public int negatives() {
    return negatives;
  }

  /** Returns the least magnitude of an entry. */
  public double least() {
    return least;
  }

  /** Returns the largest magnitude of an entry. */
  public double most() {
    return most;
  }
}
