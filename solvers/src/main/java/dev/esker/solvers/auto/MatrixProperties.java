package dev.esker.solvers.auto;

import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What the diagonal and a sample of rows say of a matrix or, in a saddle point, of its leading
 * block.
 */
final class MatrixProperties {
  private static final double SYMMETRY_TOLERANCE = 1e-12;

  private static final int SAMPLES = 300;
  private static final int LARGEST_NODE = 6;
  private static final double COUPLED = 0.1;
  private static final double UNITS_APART = 1e6;

  /** A matrix with no more entries than this is gathered to test its symmetry. */
  private static final long GATHERED_ENTRIES = 1_000_000;

  final boolean symmetric;

  /** The number of rows that are a saddle point's constraints. */
  final long constraints;

  /** Whether the other rows' diagonal has one sign. */
  final boolean definite;

  /** The unknowns at each node of the leading block, which share their neighbours. */
  final int blockSize;

  /** Whether those are numbered component by component, and not consecutively. */
  final boolean byComponent;

  private final DistributedCsr whole;
  private final Ranks ranks;
  private final Csr a;
  private final double[] diagonal;

  /** The rows of the leading block, node by node, and each row's place among them or -1. */
  private int[] leading;

  private int[] place;

  MatrixProperties(DistributedCsr rows, int givenBlockSize) {
    ranks = rows.ranks();
    a = rows.diagonalBlock();
    whole = rows;
    symmetric = isSymmetric(rows);
    diagonal = a.diagonal();
    IntPredicate constraint = Operators.constraints(diagonal, ranks);
    int[] found = new int[a.rows()];
    place = found;
    int count = 0;
    int positive = 0;
    for (int row = 0; row < place.length; row++) {
      place[row] = constraint.test(row) ? -1 : count++;
      positive += place[row] >= 0 && diagonal[row] > 0 ? 1 : 0;
    }
    leading =
        count == place.length
            ? place
            : IntStream.range(0, a.rows()).filter(row -> found[row] >= 0).toArray();
    constraints = ranks.count(a.rows() - count);
    definite = ranks.any(positive > 0) != ranks.any(positive < count);
    int size = constraints == 0 && givenBlockSize > 1 ? givenBlockSize : LARGEST_NODE;
    while (size > 1
        && !(constraints == 0 && size == givenBlockSize)
        && ranks.any(leading.length > 0 && !hasNodesOf(size))) {
      size--;
    }
    int components =
        size == 1 && givenBlockSize == 1 && rows.isSerial() ? interleaveComponents() : 1;
    byComponent = components > 1;
    size *= components;
    blockSize = constraints == rows.columns().total() ? 1 : size;
  }

  /**
   * Looks for 3 or 2 components that follow one another, as all x and then all y. It returns their
   * number, with the leading block listed node by node; or 1. They must be coupled, because any two
   * halves of a regular grid have the same pattern.
   */
  private int interleaveComponents() {
    int[] givenLeading = leading;
    int[] givenPlace = place;
    for (int size = 3; size > 1 && leading.length > 0; size--) {
      int components = size;
      int nodes = givenLeading.length / size;
      // The test on the first few rows spares most matrices the renumbering.
      if (givenLeading.length % size == 0
          && sample(nodes)
              .limit(10)
              .anyMatch(
                  node ->
                      entries(givenLeading[node])
                          .anyMatch(k -> givenPlace[a.columnIndex()[k]] == node + nodes))) {
        leading =
            IntStream.range(0, givenLeading.length)
                .map(i -> givenLeading[i % components * nodes + i / components])
                .toArray();
        place = Counts.positions(leading, a.rows(), "row");
        if (hasNodesOf(size) && couplingOfComponents(size) > COUPLED) {
          return size;
        }
        leading = givenLeading;
        place = givenPlace;
      }
    }
    return 1;
  }

  /** Across ranks, a large matrix is judged by its diagonal blocks. */
  static boolean isSymmetric(DistributedCsr a) {
    Csr judged = a.globalEntries() <= GATHERED_ENTRIES ? a.gathered() : a.diagonalBlock();
    return !a.ranks().any(!judged.isSymmetric(SYMMETRY_TOLERANCE));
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
        .sorted()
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
    return quantile(
        0.5,
        unknown -> {
          int row = leading[unknown];
          return measure.applyAsDouble(
              entries(row)
                  .filter(
                      k ->
                          a.columnIndex()[k] != row
                              && (place[a.columnIndex()[k]] - unknown) % blockSize == 0)
                  .mapToDouble(k -> a.values()[k] / diagonal[row]));
        });
  }

  /**
   * Returns a quantile of a measure of the leading block's unknowns: the mean of the ranks' own.
   */
  private double quantile(double share, IntToDoubleFunction measure) {
    double weight = leading.length / Math.max(ranks.sum(leading.length), 1);
    double own =
        leading.length == 0
            ? 0
            : sample(leading.length)
                .mapToDouble(measure)
                .sorted()
                .toArray()[(int) (share * SAMPLES)];
    return ranks.sum(weight * own);
  }

  /** Returns the sum of a row of the leading block, in units of its diagonal. */
  private double rowSum(int unknown) {
    int row = leading[unknown];
    return entries(row).mapToDouble(k -> a.values()[k]).sum() / diagonal[row];
  }

  boolean hasZeroDiagonal() {
    return ranks.any(Arrays.stream(diagonal).anyMatch(entry -> entry == 0));
  }

  /**
   * Tells whether many rows sum to nearly zero, so that AMG's coarse spaces hold the smooth errors.
   */
  boolean annihilatesConstants() {
    return quantile(0.3, unknown -> Math.abs(rowSum(unknown))) < 0.1;
  }

  /** Tells whether 1 . A 1 has the sign opposite to the diagonal's, which proves A indefinite. */
  boolean isIndefiniteOnConstants() {
    if (quantile(0.5, this::rowSum) > -1e-6) {
      return false;
    }
    double sum =
        whole.blocks().stream().flatMapToDouble(block -> Arrays.stream(block.values())).sum();
    double trace = ranks.sum(Arrays.stream(diagonal).sum());
    return ranks.sum(sum) / trace < -1e-8;
  }

  boolean isConvective() {
    return skewness() > 0.1;
  }

  /**
   * Tells whether only boundary rows, or the units of fields, keep the matrix from being symmetric.
   */
  boolean isSymmetricInside() {
    return skewness() < 1e-6;
  }

  /** Returns the share of a typical row's couplings that is skew-symmetric. */
  private double skewness() {
    return quantile(
        0.5,
        unknown -> {
          int row = leading[unknown];
          double skew = 0;
          double all = 0;
          for (int k : entries(row).filter(entry -> a.columnIndex()[entry] != row).toArray()) {
            double mirror = a.get(a.columnIndex()[k], row);
            double ratio = Math.abs(a.values()[k] / mirror);
            // Mirror images that differ by so much couple two fields in different units.
            if (mirror == 0 || (ratio < UNITS_APART && ratio > 1 / UNITS_APART)) {
              skew += Math.abs(a.values()[k] - mirror);
              all += Math.abs(a.values()[k]) + Math.abs(mirror);
            }
          }
          return all == 0 ? 0 : skew / all;
        });
  }

  /** Tells whether a node has 2 or 3 unknowns, each of which depends on the neighbours' others. */
  boolean couplesComponents() {
    return (blockSize == 2 || blockSize == 3) && couplingOfComponents(blockSize) > COUPLED;
  }

  /**
   * Returns a typical row's couplings to the other components of other nodes, over its diagonal.
   */
  private double couplingOfComponents(int size) {
    return quantile(
        0.5,
        unknown -> {
          int row = leading[unknown];
          return entries(row)
              .filter(
                  k ->
                      (place[a.columnIndex()[k]] - unknown) % size != 0
                          && place[a.columnIndex()[k]] / size != unknown / size)
              .mapToDouble(k -> Math.abs(a.values()[k] / diagonal[row]))
              .sum();
        });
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
