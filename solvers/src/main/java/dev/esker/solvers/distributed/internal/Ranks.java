package dev.esker.solvers.distributed.internal;

import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.Vector;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The processes that share a system. It is the part of an MPI communicator that the solvers need.
 * Every call that communicates is collective: all ranks must make it, in the same order.
 */
public interface Ranks {

  /** A repeated swap of numbers between neighbours. Only they take part. */
  interface Exchange {
    /** Starts to send; the array may change at once. */
    void start(double[] outgoing);

    /** Waits for the neighbours' numbers, which come in the order of their ranks. */
    void finish(double[] incoming);
  }

  /** Something that knows the ranks over which it is distributed. */
  interface Holder {
    Ranks ranks();
  }

  /** Returns the one process, with no MPI. */
  static Ranks serial() {
    return SerialCommunicator.INSTANCE;
  }

  /** Returns an operator's ranks. */
  static Ranks of(LinearOperator operator) {
    return operator instanceof Holder holder ? holder.ranks() : serial();
  }

  int rank();

  int size();

  /** Replaces each of the first {@code count} values by its sum over the ranks. */
  void sum(double[] values, int count);

  double max(double value);

  /** Returns every rank's value. */
  long[] share(long value);

  /** Sends an array to each rank, and returns what each has sent. */
  long[][] allToAll(long[][] outgoing);

  /** The same for doubles, which travel as their bits. */
  default double[][] allToAll(double[][] outgoing) {
    long[][] bits = new long[outgoing.length][];
    Arrays.setAll(
        bits,
        rank -> Arrays.stream(outgoing[rank]).mapToLong(Double::doubleToRawLongBits).toArray());
    return Stream.of(allToAll(bits))
        .map(part -> Arrays.stream(part).mapToDouble(Double::longBitsToDouble).toArray())
        .toArray(double[][]::new);
  }

  /** Prepares a swap of so many numbers with each rank. */
  Exchange exchange(int[] sendCounts, int[] receiveCounts);

  /** Returns the vector of which this is one rank's part, and which takes it over. */
  Vector vector(LocalVector own);

  default double sum(double value) {
    double[] values = {value};
    sum(values, 1);
    return values[0];
  }

  /** Sums a count, which is exact below 2^53. */
  default long count(long own) {
    return (long) sum((double) own);
  }

  default double min(double value) {
    return -max(-value);
  }

  default boolean any(boolean own) {
    return max(own ? 1 : 0) > 0;
  }

  /** Returns on every rank the values that one of them computes. */
  default long[] broadcast(int from, Supplier<long[]> values) {
    long[][] outgoing = new long[size()][];
    Arrays.fill(outgoing, rank() == from ? values.get() : new long[0]);
    return allToAll(outgoing)[from];
  }
}
