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
public interface Border extends Placeable, AutoCloseable {
  /** That of a rank with no neighbours. */
  Border NONE = new Border() {};

  /**
   * Returns a slab's border, in the numbering, scale and precision in which its own block is
   * stored.
   */
  static Border of(Slab a, MatrixLayout own) {
    return HaloProduct.of(a, own, false);
  }

  /** Returns the border of a slab's transpose, given the layout of its own block's transpose. */
  static Border ofTranspose(Slab a, MatrixLayout own) {
    return HaloProduct.of(a, own, true);
  }

  /** Starts to send what the neighbours need of x. */
  default void send(Vector x) {}

  /** Waits for the neighbours, and adds alpha times their terms to y. */
  default void addTo(double alpha, Vector y) {}

  /** Gives y back the values that it had before the last {@link #addTo}. */
  default void restore(Vector y) {}

  /** y = alpha A x + beta z. The messages travel while the own block is multiplied. */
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
