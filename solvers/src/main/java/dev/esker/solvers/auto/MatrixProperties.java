package dev.esker.solvers.auto;

import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What the diagonal and a sample of rows say of a matrix or, in a saddle point, of its leading
 * block.
 */
final class MatrixProperties {
  static final double SYMMETRY_TOLERANCE = 1e-12;

  private static final int SAMPLES = 300;
  private static final int LARGEST_NODE = 6;

  /** Whether the matrix is symmetric; across ranks, whether each rank's diagonal block is. */
  final boolean symmetric;

  /** The number of rows that are a saddle point's constraints. */
  final long constraints;

  /** Whether the other rows' diagonal has one sign. */
  final boolean definite;

  /** The consecutive unknowns of the leading block that share their neighbours. */
  final int blockSize;

  private final Ranks ranks;
  private final Csr a;
  private final double[] diagonal;

  /** The rows of the leading block, and each row's place among them or -1. */
  private final int[] leading;

  private final int[] place;

  MatrixProperties(DistributedCsr rows, int givenBlockSize) {
    ranks = rows.ranks();
    a = rows.diagonalBlock();
    symmetric = !ranks.any(!a.isSymmetric(SYMMETRY_TOLERANCE));
    diagonal = a.diagonal();
    IntPredicate constraint = Operators.constraints(diagonal, ranks);
    place = new int[a.rows()];
    int count = 0;
    int positive = 0;
    for (int row = 0; row < place.length; row++) {
      place[row] = constraint.test(row) ? -1 : count++;
      positive += place[row] >= 0 && diagonal[row] > 0 ? 1 : 0;
    }
    leading =
        count == place.length
            ? place
            : IntStream.range(0, a.rows()).filter(row -> place[row] >= 0).toArray();
    constraints = ranks.count(a.rows() - count);
    definite = ranks.any(positive > 0) != ranks.any(positive < count);
    int size = constraints == 0 && givenBlockSize > 1 ? givenBlockSize : LARGEST_NODE;
    while (size > 1
        && !(constraints == 0 && size == givenBlockSize)
        && ranks.any(leading.length > 0 && !hasNodesOf(size))) {
      size--;
    }
    blockSize = constraints == rows.columns().total() ? 1 : size;
  }

  /**
   * Tells whether most nodes' rows touch the same nodes; those with boundary conditions need not.
   */
  private boolean hasNodesOf(int size) {
    if (leading.length % size != 0) {
      return false;
    }
    int[] coupled =
        sample(leading.length / size)
            .filter(node -> neighbours(node * size, size).length > 1)
            .toArray();
    long alike =
        Arrays.stream(coupled)
            .filter(
                node ->
                    IntStream.range(1, size)
                        .allMatch(
                            k ->
                                Arrays.equals(
                                    neighbours(node * size, size),
                                    neighbours(node * size + k, size))))
            .count();
    return alike > 0.8 * coupled.length;
  }

  private int[] neighbours(int unknown, int size) {
    return entries(leading[unknown])
        .map(k -> place[a.columnIndex()[k]] / size)
        .distinct()
        .toArray();
  }

  private IntStream entries(int row) {
    return IntStream.range(a.rowStart()[row], a.rowStart()[row + 1])
        .filter(k -> place[a.columnIndex()[k]] >= 0);
  }

  private static IntStream sample(int count) {
    return new SplittableRandom(1).ints(SAMPLES, 0, count);
  }

  /**
   * Returns the median of a measure of a row's couplings to its own component, in units of its
   * diagonal.
   */
  private double median(ToDoubleFunction<DoubleStream> measure) {
    double share = leading.length / ranks.sum(leading.length);
    return ranks.sum(leading.length == 0 ? 0 : share * ownMedian(measure));
  }

  private double ownMedian(ToDoubleFunction<DoubleStream> measure) {
    return sample(leading.length)
        .mapToDouble(
            unknown -> {
              int row = leading[unknown];
              return measure.applyAsDouble(
                  entries(row)
                      .filter(
                          k ->
                              a.columnIndex()[k] != row
                                  && (place[a.columnIndex()[k]] - unknown) % blockSize == 0)
                      .mapToDouble(k -> a.values()[k] / diagonal[row]));
            })
        .sorted()
        .toArray()[SAMPLES / 2];
  }

  /** Tells whether the rows are far from summing to zero, as those of an elliptic operator do. */
  boolean isMassLike() {
    return median(DoubleStream::sum) > -0.5;
  }

  /**
   * Finite elements that are far wider than thick couple positively, about as much as the diagonal.
   */
  boolean isStretched() {
    return !isMassLike() && median(row -> row.filter(value -> value > 0).sum()) > 0.9;
  }

  /** Tells whether a difference stencil is much weaker in some direction. */
  boolean isAnisotropic() {
    return median(
            row -> {
              var range = row.filter(value -> value != 0).summaryStatistics();
              return range.getCount() == 0 || range.getMax() > 0
                  ? 1
                  : range.getMax() / range.getMin();
            })
        < 0.02;
  }
}
