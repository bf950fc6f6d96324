package dev.esker.solvers.accuracy.internal;

import dev.esker.solvers.distributed.internal.ConnectedComponents;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The parts of a matrix's graph whose equations add up to 0 = sum of b: a body with only Neumann
 * conditions, a component of a network with no ground, an empty row, or the constraints of an
 * enclosed flow. The constant on each is a null vector of A^T. Parts are found and treated one by
 * one.
 */
final class FloatingParts {
  /** A column's sum is zero if it is below this share of the sum of its entries' sizes. */
  private static final double CANCELLED = 1e-12;

  private final ConnectedComponents components;

  /** Whether each row is in its component's floating part; and each component's number of those. */
  private final boolean[] floats;

  private final double[] size;
  private final long count;

  FloatingParts(DistributedCsr a) {
    components = new ConnectedComponents(a, (_, _, value) -> value != 0);
    double[] diagonal = a.diagonalBlock().sharedDiagonal().values();
    double[] anchors = anchoredColumns(a, _ -> true);
    boolean hasConstraints = a.hasZeroDiagonal();
    double[] constraintAnchors =
        hasConstraints ? anchoredColumns(a, row -> diagonal[row] == 0) : anchors;
    floats = new boolean[diagonal.length];
    for (int row = 0; row < floats.length; row++) {
      int component = components.of(row);
      floats[row] =
          anchors[component] == 0 || (diagonal[row] == 0 && constraintAnchors[component] == 0);
    }
    size = components.sum(row -> floats[row] ? 1 : 0);
    count =
        Math.round(
            a.ranks()
                .sum(
                    IntStream.range(0, floats.length)
                        .mapToDouble(row -> floats[row] ? 1 / size[components.of(row)] : 0)
                        .sum()));
  }

  /** Counts in each component the columns that do not sum to zero over the given rows. */
  private double[] anchoredColumns(DistributedCsr a, IntPredicate rows) {
    double[] sums = a.columnSums(rows, value -> value);
    double[] sizes = a.columnSums(rows, Math::abs);
    return components.sum(column -> Math.abs(sums[column]) <= CANCELLED * sizes[column] ? 0 : 1);
  }

  long count() {
    return count;
  }

  /**
   * Subtracts from v its mean on each part, unless that mean is only the rounding of v's entries.
   */
  void removeMeans(double[] v) {
    double[] sums = components.sum(row -> floats[row] ? v[row] : 0);
    double[] sizes = components.sum(row -> floats[row] ? Math.abs(v[row]) : 0);
    for (int row = 0; row < v.length; row++) {
      int component = components.of(row);
      if (floats[row] && Math.abs(sums[component]) > LeftNullSpace.ROUNDING * sizes[component]) {
        v[row] -= sums[component] / size[component];
      }
    }
  }
}
