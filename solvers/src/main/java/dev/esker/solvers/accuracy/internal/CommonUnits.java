package dev.esker.solvers.accuracy.internal;

import dev.esker.solvers.distributed.internal.ConnectedComponents;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;

/**
 * The groups of unknowns that a matrix shows to be in the same units.
 *
 * <p>Where x is zero or decays, no method gets each entry right to its own size, and nobody needs
 * that. So an entry's error is judged against the largest entry of its group, as Arioli, Demmel and
 * Duff (1989) judge it against the largest of all. Two unknowns are grouped if one depends strongly
 * on the other, and neither's diagonal is dwarfed by the rest of its row. Scaling a column breaks
 * one of these conditions, and scaling a row changes nothing.
 */
final class CommonUnits {
  /** A row's other entries may be at most this many times its diagonal. */
  private static final double DWARFED = 8;

  /** A strong coupling has this share of the row's largest, and this share of the diagonal. */
  private static final double STRONG = 0.1;

  private static final double NOTICEABLE = 1e-4;

  private final ConnectedComponents groups;

  CommonUnits(DistributedCsr a) {
    double[] diagonal = a.diagonalBlock().sharedDiagonal().values();
    double[] largest = new double[diagonal.length];
    for (Csr block : a.blocks()) {
      int[] bounds = Parallel.balance(block.rowStart());
      Parallel.runToEnd(
          bounds.length - 1,
          part -> {
            for (int row = bounds[part]; row < bounds[part + 1]; row++) {
              int own = block == a.diagonalBlock() ? row : -1;
              largest[row] = Math.max(largest[row], largestCoupling(block, row, own));
            }
          });
    }
    // The least size of a strong coupling in each row; infinite in a row that joins no group.
    double[] own = new double[diagonal.length];
    Arrays.setAll(
        own,
        row -> {
          double size = Math.abs(diagonal[row]);
          return size > 0 && largest[row] <= DWARFED * size
              ? Math.max(STRONG * largest[row], NOTICEABLE * size)
              : Double.POSITIVE_INFINITY;
        });
    double[] least = a.withGhosts(own);
    groups =
        new ConnectedComponents(
            a,
            (row, column, value) ->
                Math.abs(value) >= least[row] && Double.isFinite(least[column]));
  }

  private static double largestCoupling(Csr block, int row, int diagonalColumn) {
    double largest = 0;
    for (int k = block.rowStart()[row]; k < block.rowStart()[row + 1]; k++) {
      double size = block.columnIndex()[k] == diagonalColumn ? 0 : Math.abs(block.values()[k]);
      largest = size > largest ? size : largest;
    }
    return largest;
  }

  /** Returns for each unknown the largest |x| in its group. */
  double[] magnitudes(double[] x) {
    double[] largest = groups.max(row -> Math.abs(x[row]));
    double[] magnitudes = new double[x.length];
    Arrays.setAll(magnitudes, row -> largest[groups.of(row)]);
    return magnitudes;
  }
}
