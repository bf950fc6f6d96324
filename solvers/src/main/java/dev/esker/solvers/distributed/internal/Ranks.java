package dev.esker.solvers.distributed.internal;

import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.Vector;
import java.util.Arrays;
import java.util.function.Supplier;

/** The processes that share a system. All of them must make the same calls, in the same order. */
public interface Ranks {

  /** A repeated swap of numbers between neighbours. Only they take part. */
  interface Exchange {
    /** Starts to send; the array may change at once. */
    void start(double[] outgoing);

    /** Waits for the neighbours' numbers, which come in the order of their ranks. */
    void finish(double[] incoming);
  }

  /** Something that knows the ranks over which it is spread. */
  interface Holder {
    Ranks ranks();
  }

  /** Returns the one process, with no MPI. */
  static Ranks alone() {
    return Alone.INSTANCE;
  }

  /** Returns an operator's ranks. */
  static Ranks of(LinearOperator operator) {
    return operator instanceof Holder spread ? spread.ranks() : alone();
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
