package dev.esker.solvers.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.solvers.distributed.internal.Slab;
import dev.esker.solvers.distributed.internal.SplitOperator;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Runs a solver for one process on a spread matrix, as its {@link Reach} says. */
final class Relocated extends AbstractSolver {
  private final AbstractSolver inner;
  private final boolean gathered;
  private boolean started;
  private @Nullable LocalMatrix whole;
  private @Nullable SplitOperator spreading;
  private @Nullable Vector wholeB;
  private @Nullable Vector wholeX;

  Relocated(AbstractSolver inner) {
    this.inner = inner;
    gathered = inner.reach() == Reach.FIRST_RANK;
  }

  @Override
  protected Reach reach() {
    return Reach.ALL_RANKS;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    if (!(preconditionFrom instanceof SplitOperator split)) {
      throw new InvalidInputException(
          "this solver was built for a GlobalMatrix, so its update needs one");
    }
    LocalMatrix block = split.local();
    if (gathered) {
      whole =
          parts.replaceOperator(
              whole,
              LocalMatrix.of(
                  new MatrixLayout(split.slab().gathered())
                      .withBlockSize(block.blockSize())
                      .withPrecision(block.precision())));
    }
    LinearOperator matrix = whole != null ? whole : AssembledOperator.of(block, split.structure());
    if (gathered && spreading == null) {
      Ownership owners = split.slab().columns();
      long[] own = LongStream.range(owners.first(), owners.first() + owners.count()).toArray();
      spreading =
          parts.add(
              new SplitOperator(
                  Slab.picking(owners.onFirst(), own), Structure.none(), block.precision()));
      wholeB = parts.add(matrix.newVector());
      wholeX = parts.add(matrix.newVector());
    }
    if (started) {
      inner.update(matrix);
    } else if (matrix.rows() > 0) {
      parts.add(inner.start(matrix));
      started = true;
    }
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    if (spreading != null) {
      spreading.applyTranspose(b, requireNonNull(wholeB));
      if (started) {
        inner.apply(wholeB, requireNonNull(wholeX));
      }
      spreading.apply(requireNonNull(wholeX), x);
    } else if (started) {
      inner.apply(b.local(), x.local());
    }
  }

  @Override
  protected boolean isCostly() {
    return parts.haveCostlySolver();
  }

  @Override
  public Optional<FactorSize> factorSize() {
    return gathered && started ? inner.factorSize() : Optional.empty();
  }

  @Override
  public String name() {
    return started ? inner.name() : "no rows";
  }

  @Override
  public String view() {
    return (gathered ? "on the first rank:\n" : "on each rank's own block:\n")
        + (started ? inner.view() : "no rows here\n").indent(2);
  }
}
