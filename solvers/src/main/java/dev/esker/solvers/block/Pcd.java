package dev.esker.solvers.block;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.Projection;
import org.jspecify.annotations.Nullable;

/** See {@link Commutator#pressureConvectionDiffusion}. */
final class Pcd extends AbstractSolver {
  private static final String NAME = "pcd";

  private final Method laplacianMethod;
  private final Method massMethod;
  private @Nullable Solver laplacian;
  private @Nullable Solver mass;
  private @Nullable LocalMatrix convection;
  private @Nullable Projection projection;
  private int sign;

  Pcd(Method laplacianMethod, Method massMethod) {
    this.laplacianMethod = laplacianMethod;
    this.massMethod = massMethod;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    SchurComplement s = Commutator.complement(preconditionFrom, NAME);
    s.requireWhole(NAME);
    if (laplacian == null) {
      var singular = AssembledOperator.of(s.auxiliary(Auxiliary.LAPLACIAN, NAME), s.structure());
      laplacian = resources.renew(null, laplacianMethod, resources.replaceOperator(null, singular));
      mass =
          resources.renew(
              null,
              massMethod,
              resources.replaceOperator(null, s.approximatedBy(s.auxiliary(Auxiliary.MASS, NAME))));
      projection =
          s.structure().nullSpace().map(space -> new Projection(space, s, resources)).orElse(null);
      sign = s.sign();
    }
    convection =
        resources.replace(
            convection, LocalMatrix.of(s.auxiliary(Auxiliary.CONVECTION_DIFFUSION, NAME)));
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    Vector source = spare(0);
    requireNonNull(mass).apply(b, x);
    requireNonNull(convection).multiply(sign, x, 0, source, source);
    if (projection != null) {
      projection.removeFrom(source);
    }
    requireNonNull(laplacian).apply(source, x);
  }

  @Override
  public String name() {
    return NAME + "(" + requireNonNull(laplacian).name() + ", " + requireNonNull(mass).name() + ")";
  }

  @Override
  public String view() {
    return NAME
        + ": the Laplacian's solver, and the mass matrix's\n"
        + (requireNonNull(laplacian).view() + requireNonNull(mass).view()).indent(2);
  }
}
