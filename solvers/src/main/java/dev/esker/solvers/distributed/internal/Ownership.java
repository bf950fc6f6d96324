package dev.esker.solvers.distributed.internal;

import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;

/** Which rank owns which indices: each has a run of them, and the runs follow the ranks' order. */
public final class Ownership {
  private final Ranks ranks;
  private final long[] start;

  private Ownership(Ranks ranks, IntToLongFunction countOf) {
    this.ranks = ranks;
    start = new long[ranks.size() + 1];
    for (int rank = 0; rank < ranks.size(); rank++) {
      start[rank + 1] = start[rank] + countOf.applyAsLong(rank);
    }
  }

  /** Takes each rank's own count. */
  public static Ownership of(Ranks ranks, int count) {
    long[] counts = ranks.share(count);
    return new Ownership(ranks, rank -> counts[rank]);
  }

  /** Shares out so many indices equally, in whole units. */
  public static Ownership even(Ranks ranks, int total, int unit) {
    return new Ownership(
        ranks,
        rank ->
            (long) unit
                * (Parallel.cut(total / unit, rank + 1, ranks.size())
                    - Parallel.cut(total / unit, rank, ranks.size())));
  }

  /** Returns the same indices, all on the first rank. */
  public Ownership onFirst() {
    int all = Counts.checked(total(), "unknowns on one rank");
    return new Ownership(ranks, rank -> rank == 0 ? all : 0);
  }

  public Ranks ranks() {
    return ranks;
  }

  public long total() {
    return start[ranks.size()];
  }

  /** Returns this rank's first index. */
  public long first() {
    return start[ranks.rank()];
  }

  /** Returns how many indices this rank owns. */
  public int count() {
    return (int) (start[ranks.rank() + 1] - first());
  }

  boolean owns(long index) {
    return index >= first() && index < start[ranks.rank() + 1];
  }

  int ownerOf(long index) {
    int low = 0;
    int high = ranks.size() - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (index < start[middle + 1]) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** Returns all ranks' values, one rank after another, on the first; and none on the others. */
  public double[] collect(double[] own) {
    Counts.checked(total(), "values on one rank");
    double[][] outgoing = new double[ranks.size()][0];
    outgoing[0] = own;
    return Stream.of(ranks.allToAll(outgoing)).flatMapToDouble(Arrays::stream).toArray();
  }
}
