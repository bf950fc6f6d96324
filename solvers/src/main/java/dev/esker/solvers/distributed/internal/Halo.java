package dev.esker.solvers.distributed.internal;

import dev.esker.sparse.internal.Counts;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The ghosts, or indices that a rank reads from their owners, and those that others read from it.
 */
public final class Halo {
  final Ranks ranks;
  final int[] receiveCounts;
  final int[] sendCounts;

  /** For each rank, the indices that it reads here, counted from this rank's first. */
  private final int[][] wanted;

  /** Takes the ghosts in ascending order. */
  public Halo(Ownership owners, long[] ghosts) {
    ranks = owners.ranks();
    receiveCounts = new int[ranks.size()];
    for (long ghost : ghosts) {
      receiveCounts[owners.ownerOf(ghost)]++;
    }
    wanted =
        Stream.of(ranks.allToAll(byOwner(ghosts)))
            .map(
                indices ->
                    LongStream.of(indices)
                        .mapToInt(index -> (int) (index - owners.first()))
                        .toArray())
            .toArray(int[][]::new);
    sendCounts = Stream.of(wanted).mapToInt(indices -> indices.length).toArray();
  }

  private long[][] byOwner(long[] ofGhosts) {
    long[][] parts = new long[ranks.size()][];
    for (int rank = 0, at = 0; rank < parts.length; at += receiveCounts[rank++]) {
      parts[rank] = Arrays.copyOfRange(ofGhosts, at, at + receiveCounts[rank]);
    }
    return parts;
  }

  /** Returns the own indices that are sent, one rank's after another. */
  int[] sent() {
    return Stream.of(wanted).flatMapToInt(IntStream::of).toArray();
  }

  /** Returns each ghost's value, given the values of this rank's own indices. */
  public long[] fetch(IntToLongFunction valueOf) {
    return joined(
        ranks.allToAll(
            Stream.of(wanted)
                .map(indices -> IntStream.of(indices).mapToLong(valueOf).toArray())
                .toArray(long[][]::new)));
  }

  /** The same for an array of values. */
  public double[] fetch(double[] own) {
    double[][] outgoing = new double[wanted.length][];
    Arrays.setAll(outgoing, rank -> IntStream.of(wanted[rank]).mapToDouble(i -> own[i]).toArray());
    return Stream.of(ranks.allToAll(outgoing)).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Adds a value for each ghost to its owner's value. */
  public void addToOwners(double[] ofGhosts, double[] own) {
    double[][] outgoing = new double[ranks.size()][];
    for (int rank = 0, at = 0; rank < outgoing.length; at += receiveCounts[rank++]) {
      outgoing[rank] = Arrays.copyOfRange(ofGhosts, at, at + receiveCounts[rank]);
    }
    double[][] terms = ranks.allToAll(outgoing);
    for (int rank = 0; rank < terms.length; rank++) {
      for (int k = 0; k < terms[rank].length; k++) {
        own[wanted[rank][k]] += terms[rank][k];
      }
    }
  }

  /** Returns the ghosts' rows of a matrix, with their columns divided as {@code columns} says. */
  DistributedCsr rowsOf(DistributedCsr a, Ownership columns) {
    long[] lengths = fetch(a::rowLength);
    int[] rowStart = new int[lengths.length + 1];
    Arrays.setAll(rowStart, row -> row == 0 ? 0 : (int) lengths[row - 1]);
    double[] values = new double[Counts.accumulate(rowStart)];
    long[] pairs = joined(ranks.allToAll(Stream.of(wanted).map(a::pack).toArray(long[][]::new)));
    Arrays.setAll(values, k -> Double.longBitsToDouble(pairs[2 * k + 1]));
    return DistributedCsr.of(columns, rowStart, k -> pairs[2 * k], values);
  }

  private static long[] joined(long[][] parts) {
    long[] all =
        new long
            [Counts.checked(
                Stream.of(parts).mapToLong(part -> part.length).sum(), "numbers in one exchange")];
    for (int rank = 0, at = 0; rank < parts.length; at += parts[rank++].length) {
      System.arraycopy(parts[rank], 0, all, at, parts[rank].length);
    }
    return all;
  }
}
