package dev.esker.mpi;

import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A vector of which each rank holds a run of entries. Each reduction is one allreduce. */
public final class GlobalVector implements Vector {
  /**
   * Norms beyond 2 to this power, either way, are summed apart (Blue, 1978), so that squares stay
   * in range.
   */
  private static final int MIDDLE = 400;

  private static final int SHIFT = 600;

  private final Ranks ranks;
  private final LocalVector own;
  private final double[] sums = new double[3];

  GlobalVector(Ranks ranks, LocalVector own) {
    this.ranks = ranks;
    this.own = own;
  }

  /** Returns a host vector with a copy of this rank's values. */
  public static GlobalVector of(Communicator world, double... own) {
    return new GlobalVector(world.ranks, LocalVector.of(own));
  }

  /** Returns all entries on the first rank, and none on the others. */
  public double[] gather() {
    return Ownership.of(ranks, size()).collect(toArray());
  }

  /**
   * Like {@link #gather()}, given the place of each of this rank's entries. Together the places are
   * a permutation.
   */
  public double[] gather(int[] places) {
    if (places.length != size()) {
      throw new InvalidInputException(
          "there are " + places.length + " places for " + size() + " entries");
    }
    double[] values = gather();
    double[] all =
        Ownership.of(ranks, size()).collect(IntStream.of(places).asDoubleStream().toArray());
    int[] from =
        Counts.positions(
            DoubleStream.of(all).mapToInt(place -> (int) place).toArray(), values.length, "place");
    return IntStream.of(from).mapToDouble(i -> values[i]).toArray();
  }

  @Override
  public LocalVector local() {
    return own;
  }

  @Override
  public int size() {
    return own.size();
  }

  @Override
  public double[] toArray() {
    return own.toArray();
  }

  @Override
  public void setAll(double[] values) {
    own.setAll(values);
  }

  @Override
  public void fill(double value) {
    own.fill(value);
  }

  @Override
  public void scale(double alpha) {
    own.scale(alpha);
  }

  @Override
  public void axpby(double alpha, Vector x, double beta) {
    own.axpby(alpha, x, beta);
  }

  @Override
  public double axpyAndNorm(double alpha, Vector x) {
    return overRanks(own.axpyAndNorm(alpha, x));
  }

  @Override
  public void combine(double[] alpha, Vector[] x, int count, double beta) {
    own.combine(alpha, x, count, beta);
  }

  @Override
  public double combineAndNorm(double[] alpha, Vector[] x, int count, double beta) {
    return overRanks(own.combineAndNorm(alpha, x, count, beta));
  }

  @Override
  public void multiplyEntries(Vector d, Vector x) {
    own.multiplyEntries(d, x);
  }

  @Override
  public double dot(Vector x) {
    sums[0] = own.dot(x);
    ranks.sum(sums, 1);
    return sums[0];
  }

  @Override
  public void dots(Vector[] x, int count, double[] result) {
    own.dots(x, count, result);
    ranks.sum(result, count);
  }

  @Override
  public double norm() {
    return overRanks(own.norm());
  }

  private double overRanks(double norm) {
    int exponent = Math.getExponent(norm);
    int range = exponent > MIDDLE ? 1 : exponent < -MIDDLE ? -1 : 0;
    double shifted = Math.scalb(norm, -SHIFT * range);
    Arrays.fill(sums, 0);
    sums[1 + range] = shifted * shifted;
    ranks.sum(sums, 3);
    double lower = Math.hypot(Math.scalb(Math.sqrt(sums[0]), -SHIFT), Math.sqrt(sums[1]));
    return Math.hypot(lower, Math.scalb(Math.sqrt(sums[2]), SHIFT));
  }

  @Override
  public Backend backend() {
    return own.backend();
  }

  @Override
  public long bytesToMove(Backend target) {
    return own.bytesToMove(target);
  }

  @Override
  public void moveTo(Backend target) {
    own.moveTo(target);
  }

  @Override
  public void close() {
    own.close();
  }

  @Override
  public String toString() {
    return "global vector whose part on rank " + ranks.rank() + " is a " + own;
  }
}
