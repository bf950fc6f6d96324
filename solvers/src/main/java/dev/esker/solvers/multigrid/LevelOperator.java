package dev.esker.solvers.multigrid;

import dev.esker.LocalMatrix;
import dev.esker.Placeable;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.OffDiagonalProduct;
import dev.esker.solvers.distributed.internal.Ranks;

/**
 * A matrix of the hierarchy as a back end stores it: a level's own, or a transfer.
 *
 * @param local the matrix; across ranks, this rank's diagonal block
 * @param offDiagonal the terms from other ranks, of which one process has none
 */
record LevelOperator(LocalMatrix local, OffDiagonalProduct offDiagonal, Ranks ranks)
    implements Placeable, AutoCloseable {
  /** Joins a stored diagonal block to the rest of its matrix, in the same layout. */
  static LevelOperator of(LocalMatrix local, DistributedCsr rows, MatrixLayout layout) {
    return new LevelOperator(local, OffDiagonalProduct.of(rows, layout), rows.ranks());
  }

  /** y = A x. */
  void apply(Vector x, Vector y) {
    offDiagonal.multiply(local, 1, x, 0, y, y);
  }

  /** y = y + A x. */
  void addProduct(Vector x, Vector y) {
    offDiagonal.multiply(local, 1, x, 1, y, y);
  }

  /** r = b - A x, where r may be b. */
  void residual(Vector b, Vector x, Vector r) {
    offDiagonal.multiply(local, -1, x, 1, b, r);
  }

  /** Returns zeros that can hold A x. */
  Vector newVector() {
    return ranks.vector(local.newVector());
  }

  @Override
  public Backend backend() {
    return local.backend();
  }

  @Override
  public long bytesToMove(Backend target) {
    return local.bytesToMove(target) + offDiagonal.bytesToMove(target);
  }

  @Override
  public void moveTo(Backend target) {
    local.moveTo(target);
    offDiagonal.moveTo(target);
  }

  @Override
  public void close() {
    local.close();
    offDiagonal.close();
  }
}
