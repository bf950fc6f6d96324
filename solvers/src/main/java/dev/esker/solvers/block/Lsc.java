package dev.esker.solvers.block;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Method;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Solver;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.internal.Projection;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** See {@link Commutator#leastSquares}. */
final class Lsc extends AbstractSolver {
  private static final String NAME = "lsc";

  private final Method method;
  private final boolean diagonalScaling;
  private @Nullable Blocks blocks;
  private @Nullable StructuredOperator product;
  private @Nullable Solver solver;
  private @Nullable Projection projection;
  private @Nullable LocalVector weights;
  private @Nullable LocalVector gradient;
  private @Nullable LocalVector force;

  Lsc(Method method, boolean diagonalScaling) {
    this.method = method;
    this.diagonalScaling = diagonalScaling;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    SchurComplement s = Commutator.complement(preconditionFrom, NAME);
    blocks = s.blocks;
    double[] scaling = scaling(blocks.use(0, 0));
    DistributedCsr scaled =
        Operators.rowsDividedBy(Operators.distributedCsr(blocks.use(0, 1)), scaling, NAME);
    product =
        resources.replaceOperator(
            product,
            DistributedOperator.of(
                Operators.distributedCsr(blocks.use(1, 0)).times(scaled), s.structure()));
    solver = resources.renew(solver, method, product);
    weights =
        resources.replace(
            weights, LocalVector.of(Arrays.stream(scaling).map(value -> 1 / value).toArray()));
    if (gradient == null) {
      gradient = resources.add(LocalVector.zeros(scaling.length));
      force = resources.add(LocalVector.zeros(scaling.length));
      projection =
          s.structure().nullSpace().map(space -> new Projection(space, s, resources)).orElse(null);
    }
  }

  private double[] scaling(StructuredOperator first) {
    if (diagonalScaling) {
      return first.diagonal();
    }
    return first
        .structure()
        .auxiliary(Auxiliary.MASS)
        .map(
            mass ->
                DistributedCsr.of(Ownership.of(Ranks.of(first), first.rows()), mass.get())
                    .diagonalBlock()
                    .diagonal())
        .orElseGet(() -> NullSpace.constants().vector(0, first.rows()));
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    Blocks a = requireNonNull(blocks);
    Vector source = spare(0);
    source.axpby(-1, b, 0);
    solveLaplacian(source, x);
    a.get(0, 1).apply(x, requireNonNull(gradient));
    gradient.multiplyEntries(requireNonNull(weights), gradient);
    a.get(0, 0).apply(gradient, requireNonNull(force));
    force.multiplyEntries(weights, force);
    a.get(1, 0).apply(force, source);
    solveLaplacian(source, x);
  }

  private void solveLaplacian(Vector source, Vector x) {
    if (projection != null) {
      projection.removeFrom(source);
    }
    requireNonNull(solver).apply(source, x);
  }

  @Override
  public String name() {
    return NAME + "(" + requireNonNull(solver).name() + ")";
  }

  @Override
  public String view() {
    return NAME
        + (diagonalScaling ? ": scaled by the diagonal\n" : "\n")
        + requireNonNull(solver).view().indent(2);
  }
}
