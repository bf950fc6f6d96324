package dev.esker.solvers.accuracy.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Diagonal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a matrix that are empty or hold only zeros, as deactivated cells and lone nodes leave
 * them. A preconditioner gets the matrix with a diagonal entry in each, and then leaves their
 * unknowns alone.
 */
public final class EmptyRows {
  private final DistributedCsr matrix;
  private final int[] rows;

  private EmptyRows(DistributedCsr matrix, int[] rows) {
    this.matrix = matrix;
    this.rows = rows;
  }

  /** Returns null if no rank has such a row, or if the operator stores no entries. */
  public static @Nullable EmptyRows find(LinearOperator operator) {
    DistributedCsr a = DistributedOperator.storedEntries(operator);
    if (a == null) {
      return null;
    }
    Diagonal known = a.diagonalBlock().sharedDiagonal();
    double[] diagonal = known.values();
    var rows = IntStream.builder();
    List<Csr> blocks = a.blocks();
    for (int row = known.zeros() > 0 ? 0 : diagonal.length; row < diagonal.length; row++) {
      if (diagonal[row] == 0 && isZero(blocks.getFirst(), row) && isZero(blocks.getLast(), row)) {
        rows.add(row);
      }
    }
    int[] found = rows.build().toArray();
    return a.ranks().any(found.length > 0) ? new EmptyRows(a, found) : null;
  }

  private static boolean isZero(Csr block, int row) {
    for (int k = block.rowStart()[row]; k < block.rowStart()[row + 1]; k++) {
      if (block.values()[k] != 0) {
        return false;
      }
    }
    return true;
  }

  /** Returns the matrix with the nearest other row's diagonal entry in each empty row. */
  public DistributedCsr filled() {
    Csr block = matrix.diagonalBlock();
    double[] diagonal = block.diagonal();
    double first = Arrays.stream(diagonal).filter(entry -> entry != 0).findFirst().orElse(0);
    // A rank with nothing but empty rows follows the others' sign and size.
    double positive = matrix.ranks().max(first);
    double negative = matrix.ranks().min(first);
    double typical = first != 0 ? first : positive > 0 ? positive : negative < 0 ? negative : 1;
    CsrBuilder added = Csr.builder(block.rows(), block.columns());
    for (int row = 0, next = 0; next < rows.length; row++) {
      typical = diagonal[row] != 0 ? diagonal[row] : typical;
      if (row == rows[next]) {
        added.add(row, rows[next++], typical);
      }
    }
    return matrix.withDiagonalBlock(block.plus(1, added.build()));
  }

  /** Returns 0 for each unknown whose row and column are both empty, and 1 for the others. */
  public double[] usedUnknowns() {
    double[] columnSizes = matrix.columnSums(_ -> true, Math::abs);
    double[] used = new double[columnSizes.length];
    Arrays.fill(used, 1);
    for (int row : rows) {
      used[row] = columnSizes[row] == 0 ? 0 : 1;
    }
    return used;
  }

  /** Names the empty rows in which b is not 0, if there are any. */
  public Optional<String> conflicts(Vector b) {
    double[] values = Entrywise.read(b);
    int[] loaded = IntStream.of(rows).filter(row -> values[row] != 0).toArray();
    long count = matrix.ranks().count(loaded.length);
    if (count == 0) {
      return Optional.empty();
    }
    long first =
        (long)
            matrix
                .ranks()
                .min(
                    loaded.length == 0
                        ? Double.MAX_VALUE
                        : (double) (matrix.columns().first() + loaded[0]));
    return Optional.of(
        "The matrix has only zeros in row "
            + first
            + " (counting from 0"
            + (matrix.isSerial() ? "" : ", rank by rank")
            + "), but b is not 0 there"
            + (count == 1
                ? "."
                : count == 2
                    ? ", nor in 1 more such row."
                    : ", nor in " + (count - 1) + " more such rows."));
  }
}
