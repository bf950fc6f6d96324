package dev.esker.solvers.multigrid;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Parallel;

/**
 * The Galerkin product R A P, made safe to relax. An unknown that P leaves out, or that stands for
 * a null vector of A, would have a zero diagonal; it gets one of ordinary size, and then does
 * nothing.
 */
final class CoarseMatrix {
  private static final double CANCELLED = 1e-13;

  private final DistributedCsr matrix;
  private final double[] diagonal;

  CoarseMatrix(
      DistributedCsr product, double[] fineDiagonal, Csr restriction, DistributedCsr prolongation) {
    if (product.diagonalBlock().rows() != restriction.rows()
        || product.diagonalBlock().columns() != restriction.rows()) {
      throw new InvalidInputException(
          "the coarse level has "
              + restriction.rows()
              + " rows, but is offered a "
              + product.diagonalBlock());
    }
    diagonal = product.diagonalBlock().diagonal();
    double[] ordinary = withoutCancellation(restriction, fineDiagonal);
    if (!product.isSerial()) {
      prolongation
          .halo()
          .addToOwners(
              withoutCancellation(prolongation.offDiagonalBlock().transpose(), fineDiagonal),
              ordinary);
    }
    double typical = fineDiagonal.length > 0 ? fineDiagonal[0] : 1;
    double[] repair = new double[diagonal.length];
    boolean sound = true;
    for (int row = 0; row < diagonal.length; row++) {
      if (Math.abs(diagonal[row]) <= CANCELLED * Math.abs(ordinary[row])) {
        repair[row] = ordinary[row] == 0 ? typical : ordinary[row];
        diagonal[row] += repair[row];
        sound = false;
      }
    }
    matrix =
        sound
            ? product
            : product.withDiagonalBlock(product.diagonalBlock().plus(1, Csr.ofDiagonal(repair)));
  }

  private static double[] withoutCancellation(Csr restriction, double[] fineDiagonal) {
    double[] sums = new double[restriction.rows()];
    int[] rowStart = restriction.rowStart();
    double[] weights = restriction.values();
    Parallel.forRows(
        rowStart,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
              sums[row] += weights[k] * weights[k] * fineDiagonal[restriction.columnIndex()[k]];
            }
          }
        });
    return sums;
  }

  DistributedCsr matrix() {
    return matrix;
  }

  double[] diagonal() {
    return diagonal;
  }
}
