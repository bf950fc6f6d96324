package dev.esker.solvers.multigrid;

import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Which of a node's unknowns each row of a level stands for, for methods that coarsen each on its
 * own.
 */
final class Components {
  /** Null if there is only one. */
  private final int @Nullable [] ofRow;

  private Components(int @Nullable [] ofRow) {
    this.ofRow = ofRow;
  }

  static Components ofNodes(int rows, int blockSize) {
    return new Components(
        blockSize == 1 ? null : IntStream.range(0, rows).map(row -> row % blockSize).toArray());
  }

  /** Returns those of the next level, given a row of this one for each of its rows. */
  Components below(IntStream representatives) {
    int[] own = ofRow;
    return own == null ? this : new Components(representatives.map(row -> own[row]).toArray());
  }

  /** Returns those of all ranks' rows, on the first rank. */
  Components gathered(Ownership rows) {
    return ofRow == null
        ? this
        : new Components(
            DoubleStream.of(rows.collect(IntStream.of(ofRow).asDoubleStream().toArray()))
                .mapToInt(component -> (int) component)
                .toArray());
  }

  boolean same(int row, int other) {
    return ofRow == null || ofRow[row] == ofRow[other];
  }

  /** Returns the matrix without the couplings between different components. */
  Csr separate(Csr a) {
    return ofRow == null ? a : separate(a, ofRow, ofRow);
  }

  Csr separateOffDiagonal(DistributedCsr a) {
    int[] own = ofRow;
    return own == null
        ? a.offDiagonalBlock()
        : separate(
            a.offDiagonalBlock(),
            own,
            LongStream.of(a.halo().fetch(row -> own[row]))
                .mapToInt(component -> (int) component)
                .toArray());
  }

  private static Csr separate(Csr a, int[] own, int[] ofColumn) {
    return Operators.byRows(
        a.rowStart(),
        a.columns(),
        () ->
            (row, sum) -> {
              for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
                if (ofColumn[a.columnIndex()[k]] == own[row]) {
                  sum.add(a.columnIndex()[k], a.values()[k]);
                }
              }
            });
  }
}
