package dev.esker.solvers.auxiliary;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.Method;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.graph.internal.Colouring;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.ParallelMode;
import dev.esker.solvers.relaxation.internal.ColouredMatrix;
import dev.esker.solvers.vectors.internal.IndexMap;
import dev.esker.sparse.Csr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The cycle of {@link Ams}. The edges are stored colour by colour, and in double precision: in
 * float, the rounding of the curl-curl term would swamp a small mass term.
 */
final class AmsSolver extends AbstractSolver {
  static final String NAME = "ams";

  private final NodalCorrection gradients;
  private final NodalCorrection vectorFields;
  private @Nullable Edges edges;
  private @Nullable ColouredMatrix smoother;

  /** The numbering of the edges by colour, and the vectors in that numbering. */
  private record Edges(
      Colouring colouring, IndexMap position, Vector b, Vector x, Vector residual) {}

  AmsSolver(Method gradientSolver, Method vectorSolver) {
    gradients = new NodalCorrection("gradients", gradientSolver, resources);
    vectorFields = new NodalCorrection("vector fields", vectorSolver, resources);
  }

  /** A rank's own block has no gradient, so the solver sees the whole operator and refuses it. */
  @Override
  protected ParallelMode parallelMode() {
    return ParallelMode.DISTRIBUTED;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    if (preconditionFrom instanceof DistributedOperator) {
      throw DistributedOperator.notWhole(NAME);
    }
    Csr a = matrixOf(preconditionFrom, NAME).csr();
    var mesh = new EdgeMesh(a, Structure.of(preconditionFrom));
    if (edges == null) {
      var colouring = new Colouring(a, 1);
      edges =
          new Edges(
              colouring,
              resources.add(new IndexMap(colouring.position(), a.rows())),
              resources.add(LocalVector.zeros(a.rows())),
              resources.add(LocalVector.zeros(a.rows())),
              resources.add(LocalVector.zeros(a.rows())));
    }
    smoother =
        resources.replace(
            smoother, new ColouredMatrix(new MatrixLayout(a), null, edges.colouring, 1, false));
    gradients.setUp(NodalSpace.of(a, List.of(mesh.gradient())), edges.colouring);
    vectorFields.setUp(NodalSpace.of(a, mesh.interpolations()), edges.colouring);
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    Edges own = requireNonNull(edges);
    own.position.scatter(1, b, own.b);
    requireNonNull(smoother).relax(own.b, own.x, true);
    smoother.matrix().residual(own.b, own.x, own.residual);
    gradients.addTo(own.residual, own.x);
    vectorFields.addTo(own.residual, own.x);
    smoother.relaxBack(own.b, own.x);
    own.position.gather(1, own.x, x);
  }

  @Override
  protected boolean isCostly() {
    return true;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String view() {
    String parts = requireNonNull(smoother).view() + "\n" + gradients.view() + vectorFields.view();
    return NAME + ": " + operator().rows() + " edges\n" + parts.indent(2);
  }
}
