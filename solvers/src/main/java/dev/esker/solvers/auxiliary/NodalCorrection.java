package dev.esker.solvers.auxiliary;

import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.graph.internal.Colouring;
import dev.esker.solvers.internal.OwnedResources;
import dev.esker.sparse.Csr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The subspace correction x += P B P^T r, where B is a solver in a {@link NodalSpace}. */
final class NodalCorrection {
  private final String name;
  private final Method method;
  private final OwnedResources resources;
  private @Nullable LocalMatrix operator;

  /** Null while the space is empty, as that of the gradients is with no mass term. */
  private @Nullable Parts parts;

  private record Parts(
      Csr matrix,
      Solver solver,
      LocalMatrix restriction,
      LocalMatrix prolongation,
      Vector b,
      Vector x) {}

  NodalCorrection(String name, Method method, OwnedResources resources) {
    this.name = name;
    this.method = method;
    this.resources = resources;
  }

  /** Keeps the inner solver, unless new values have changed which vertices take part. */
  void setUp(NodalSpace space, Colouring edges) {
    Csr matrix = space.matrix();
    Solver kept = null;
    if (parts != null) {
      List.of(parts.restriction, parts.prolongation, parts.b, parts.x).forEach(resources::release);
      if (parts.matrix.hasSamePattern(matrix)) {
        kept = parts.solver;
      } else {
        resources.release(parts.solver);
      }
      parts = null;
    }
    if (matrix.rows() == 0) {
      return;
    }
    operator = resources.replaceOperator(operator, LocalMatrix.of(matrix));
    Solver solver = resources.renew(kept, method, operator);
    var down =
        new MatrixLayout(space.prolongation().transpose()).renumbered(null, edges.position());
    var up = new MatrixLayout(space.prolongation()).renumbered(edges.order(), null);
    LocalMatrix restriction = resources.add(LocalMatrix.of(down));
    parts =
        new Parts(
            matrix,
            solver,
            restriction,
            resources.add(LocalMatrix.of(up)),
            resources.add(restriction.newVector()),
            resources.add(restriction.newVector()));
  }

  /** Takes vectors whose edges are numbered by colour. */
  void addTo(Vector residual, Vector x) {
    if (parts != null) {
      parts.restriction.apply(residual, parts.b);
      parts.solver.apply(parts.b, parts.x);
      parts.prolongation.multiply(1, parts.x, 1, x, x);
    }
  }

  String view() {
    return parts == null
        ? name + ": none\n"
        : name + ": " + parts.matrix.rows() + " unknowns\n" + parts.solver.view().indent(2);
  }
}
