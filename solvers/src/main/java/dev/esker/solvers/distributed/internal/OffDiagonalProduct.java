package dev.esker.solvers.distributed.internal;

import dev.esker.LocalMatrix;
import dev.esker.Placeable;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.backend.Backends;
import dev.esker.backend.MatrixLayout;

/**
 * The part of a product that involves other ranks, on any back end. The rest is a {@link
 * LocalMatrix}.
 */
public interface OffDiagonalProduct extends Placeable, AutoCloseable {
  /** The empty product, of a serial matrix or of a rank with no neighbours. */
  OffDiagonalProduct NONE = new OffDiagonalProduct() {};

  /**
   * Returns the product with a matrix's off-diagonal block, in the numbering, scale and precision
   * in which its diagonal block is stored.
   */
  static OffDiagonalProduct of(DistributedCsr a, MatrixLayout own) {
    return HaloProduct.of(a, own, false);
  }

  /** The same for the matrix's transpose, given the layout of the transposed diagonal block. */
  static OffDiagonalProduct ofTranspose(DistributedCsr a, MatrixLayout own) {
    return HaloProduct.of(a, own, true);
  }

  /** Starts to send what the neighbours need of x. */
  default void send(Vector x) {}

  /** Waits for the neighbours, and adds alpha times their terms to y. */
  default void addTo(double alpha, Vector y) {}

  /** Gives y back the values that it had before the last {@link #addTo}. */
  default void restore(Vector y) {}

  /** y = alpha A x + beta z. The messages travel while the diagonal block is multiplied. */
  default void multiply(LocalMatrix own, double alpha, Vector x, double beta, Vector z, Vector y) {
    send(x);
    own.multiply(alpha, x, beta, z, y);
    addTo(alpha, y);
  }

  @Override
  default Backend backend() {
    return Backends.host();
  }

  @Override
  default void moveTo(Backend target) {}

  @Override
  default void close() {}
}
