package dev.esker.solvers.factor;

import dev.esker.solvers.Method;
import dev.esker.solvers.dense.internal.InverseCholesky;
import dev.esker.solvers.dense.internal.Inverter;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.internal.ProductSolver;
import dev.esker.solvers.internal.Require;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.RowSum;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sparse approximate inverses on a fixed pattern. Each row comes from a small dense problem of its
 * own, and applying one takes only products, so they suit a GPU. The pattern is that of a power of
 * the matrix, from 1 to 4; a row keeps its 100 largest entries.
 */
public final class ApproximateInverse {
  private static final int HIGHEST_POWER = 4;
  private static final int LONGEST_ROW = 100;

  private ApproximateInverse() {}

  /**
   * FSAI (Kolotilina and Yeremin, 1993): G^T G with a triangular G, for a symmetric definite
   * matrix.
   */
  public static Method factorised(int power) {
    Require.within(1, HIGHEST_POWER, power, "the power");
    return operator ->
        new ProductSolver("fsai") {
          @Override
          protected List<Csr> factors(Csr a, int blockSize) {
            double[] diagonal =
                Require.definiteDiagonal(Require.symmetric(a, "FSAI", "spai").diagonal(), "FSAI");
            Csr pattern = pattern(a, power);
            Csr g =
                Operators.byRows(
                    pattern.rowStart(),
                    a.rows(),
                    () ->
                        (row, sum) -> factorRow(a, diagonal, largest(pattern, row, row + 1), sum));
            return List.of(g, g.transpose().scaled(a.rows() == 0 ? 1 : Math.signum(diagonal[0])));
          }
        }.start(operator);
  }

  /**
   * SPAI (Benson and Frederickson, 1982): the M that minimises the Frobenius norm of A M - I, for
   * any matrix.
   */
  public static Method leastSquares(int power) {
    Require.within(1, HIGHEST_POWER, power, "the power");
    return operator ->
        new ProductSolver("spai") {
          @Override
          protected List<Csr> factors(Csr a, int blockSize) {
            Csr columns = a.transpose();
            double[] norms =
                IntStream.range(0, a.rows()).mapToDouble(j -> norm(columns, j)).toArray();
            Csr unit =
                Operators.rowsDividedBy(DistributedCsr.serial(columns), norms, "SPAI")
                    .diagonalBlock();
            Csr pattern = pattern(columns, power);
            return List.of(
                Operators.byRows(
                        pattern.rowStart(),
                        a.rows(),
                        () ->
                            (j, sum) ->
                                fitColumn(unit, norms, j, largest(pattern, j, a.rows()), sum))
                    .transpose());
          }
        }.start(operator);
  }

  private static Csr pattern(Csr a, int power) {
    double largest = Arrays.stream(a.values()).map(Math::abs).max().orElse(0);
    Csr sizes =
        a.withValues(
                Arrays.stream(a.values())
                    .map(value -> value == 0 ? 0 : Math.abs(value) / largest)
                    .toArray())
            .plus(1, Csr.ofDiagonal(new double[a.rows()]));
    Csr product = sizes;
    for (int i = 1; i < power; i++) {
      product = product.times(sizes);
    }
    return product;
  }

  /**
   * Returns a row's columns before {@code end}, ascending: its own, and those of its largest
   * entries.
   */
  private static int[] largest(Csr pattern, int row, int end) {
    int[] entries =
        IntStream.range(pattern.rowStart()[row], pattern.rowStart()[row + 1])
            .filter(k -> pattern.columnIndex()[k] < end)
            .toArray();
    IntStream kept =
        entries.length <= LONGEST_ROW
            ? IntStream.of(entries)
            : IntStream.of(entries)
                .boxed()
                .sorted(
                    Comparator.comparingDouble(
                        k ->
                            pattern.columnIndex()[k] == row
                                ? Double.NEGATIVE_INFINITY
                                : -pattern.values()[k]))
                .limit(LONGEST_ROW)
                .mapToInt(Integer::intValue)
                .sorted();
    return kept.map(k -> pattern.columnIndex()[k]).toArray();
  }

  /**
   * The row of G is the last row of the inverse Cholesky factor of the matrix among its columns.
   */
  private static void factorRow(Csr a, double[] diagonal, int[] own, RowSum into) {
    double[] scale =
        IntStream.of(own).mapToDouble(row -> 1 / Math.sqrt(Math.abs(diagonal[row]))).toArray();
    double[][] local = new double[own.length][own.length];
    for (int i = 0; i < own.length; i++) {
      for (int j = i; j < own.length; j++) {
        local[i][j] = Math.signum(diagonal[0]) * scale[i] * a.get(own[i], own[j]) * scale[j];
      }
    }
    InverseCholesky.invert(local);
    for (int j = 0; j < own.length; j++) {
      into.add(own[j], local[own.length - 1][j] * scale[j]);
    }
  }

  /** Solves the normal equations, from columns that have been scaled to length 1. */
  private static void fitColumn(Csr unit, double[] norms, int column, int[] own, RowSum into) {
    int n = own.length;
    double[] gram = new double[n * n];
    for (int i = 0; i < n; i++) {
      gram[i * n + i] = 1;
      for (int j = 0; j < i; j++) {
        gram[i * n + j] = dot(unit, own[i], own[j]);
        gram[j * n + i] = gram[i * n + j];
      }
    }
    Inverter.serial(n).invert(gram, 0);
    for (int j = 0; j < n; j++) {
      double load = unit.get(own[j], column);
      for (int i = 0; i < n; i++) {
        into.add(own[i], gram[i * n + j] * load / norms[own[i]]);
      }
    }
  }

  /** Walks the shorter row and searches the longer, so that a full one costs little. */
  private static double dot(Csr a, int first, int second) {
    int[] start = a.rowStart();
    int shorter =
        start[first + 1] - start[first] <= start[second + 1] - start[second] ? first : second;
    double sum = 0;
    for (int k = start[shorter]; k < start[shorter + 1]; k++) {
      sum += a.values()[k] * a.get(first + second - shorter, a.columnIndex()[k]);
    }
    return sum;
  }

  /** An empty column gets the norm 1, and then a zero in the inverse. */
  private static double norm(Csr a, int row) {
    double norm =
        Arrays.stream(a.values(), a.rowStart()[row], a.rowStart()[row + 1]).reduce(0, Math::hypot);
    return norm < Double.MIN_NORMAL ? 1 : norm;
  }
}
