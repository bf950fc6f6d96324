package dev.esker.solvers.multigrid;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import dev.esker.sparse.internal.Parallel;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Pairwise aggregation with quality control (Napov and Notay, 2012; Notay, 2012), on a matrix's
 * symmetric part and within each component. A large matrix is cut into a few runs of rows, which
 * are paired in parallel.
 */
final class Pairing {
  /**
   * Aggregates end where a run does, so runs are long. Their number ignores that of the threads.
   */
  private static final int LEAST_RUN = 1 << 17;

  private static final int MOST_RUNS = 16;
  private static final int SYMMETRY_SAMPLES = 2000;

  final Csr a;
  final Components components;

  /** Makes the diagonal positive and of ordinary size. */
  final double scale;

  final double[] diagonal;

  /** The rows' entries in other ranks' columns; null in one process. */
  final @Nullable Csr offDiagonal;

  /**
   * Takes the rows' entries in other ranks' columns too, without which the rows there would seem
   * dominant.
   */
  Pairing(Csr matrix, Components components, @Nullable Csr offDiagonal, double[] signedDiagonal) {
    this.components = components;
    a =
        seemsSymmetric(matrix, signedDiagonal)
            ? matrix
            : symmetricPart(components.separate(matrix));
    double typical = signedDiagonal.length > 0 ? signedDiagonal[0] : 1;
    scale = Math.scalb(Math.signum(typical), -Math.getExponent(typical));
    diagonal = signedDiagonal;
    this.offDiagonal = offDiagonal;
  }

  private static Csr symmetricPart(Csr a) {
    return a.plus(1, a.transpose()).scaled(0.5);
  }

  /** A few unsymmetric rows that a sample misses cost only a little quality. */
  private boolean seemsSymmetric(Csr matrix, double[] signedDiagonal) {
    var random = new SplittableRandom(1);
    for (int sample = 0; sample < Math.min(SYMMETRY_SAMPLES, matrix.rows()); sample++) {
      int row = matrix.rows() <= SYMMETRY_SAMPLES ? sample : random.nextInt(matrix.rows());
      for (int k = matrix.rowStart()[row]; k < matrix.rowStart()[row + 1]; k++) {
        int column = matrix.columnIndex()[k];
        if (components.same(row, column)
            && Math.abs(matrix.values()[k] - matrix.get(column, row))
                > 1e-6 * Math.abs(signedDiagonal[row])) {
          return false;
        }
      }
    }
    return true;
  }

  Groups aggregates(double bound, int passes) {
    int rows = a.rows();
    int runs = Math.clamp(rows / LEAST_RUN, 1, MOST_RUNS);
    int[] groupOf = new int[rows];
    Parallel.run(
        runs,
        () -> new PairedRun(this, bound, passes, Math.ceilDiv(rows, runs), groupOf),
        (worker, run) ->
            worker.pair(Parallel.cut(rows, run, runs), Parallel.cut(rows, run + 1, runs)));
    // Each row now names its aggregate's first row, which comes no later than itself.
    int count = 0;
    for (int row = 0; row < rows; row++) {
      int first = groupOf[row];
      groupOf[row] = first == row ? count++ : first < 0 ? first : groupOf[first];
    }
    return new Groups(groupOf, count);
  }
}
