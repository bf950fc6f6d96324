package dev.esker.solvers.multigrid;

import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.graph.internal.Colouring;
import org.jspecify.annotations.Nullable;

/**
 * The order of a level's vectors: colour by colour under Gauss-Seidel, and else the matrix's own.
 */
record Numbering(@Nullable Colouring colouring) {
  static final Numbering NATURAL = new Numbering(null);

  /** Returns the matrix's row at each place of a vector, or null if rows keep their numbers. */
  int @Nullable [] order() {
    return colouring == null ? null : colouring.order();
  }

  /** Returns the inverse of {@link #order}. */
  int @Nullable [] position() {
    return colouring == null ? null : colouring.position();
  }

  /** Returns a square matrix with its rows and columns in this order. */
  MatrixLayout applyTo(MatrixLayout layout) {
    return layout.renumbered(order(), position());
  }
}
