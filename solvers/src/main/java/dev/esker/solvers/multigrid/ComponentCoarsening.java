package dev.esker.solvers.multigrid;

import static java.util.Objects.requireNonNull;

import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ownership;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Coarsens each of a node's unknowns on its own, and follows them down the levels. */
abstract class ComponentCoarsening extends AlgebraicCoarsening {
  private @Nullable Components latest;

  ComponentCoarsening(Cycle cycle) {
    super(cycle);
  }

  /** Plans one level, and calls {@link #descend} unless it returns null. */
  abstract @Nullable Plan planByComponent(
      int level, DistributedCsr a, double[] diagonal, Components components);

  /** Moves to the next level, given a row of this one for each of its rows. */
  final void descend(IntStream representatives) {
    latest = requireNonNull(latest).below(representatives);
  }

  @Override
  final @Nullable Plan plan(int level, DistributedCsr a, double[] diagonal, int blockSize) {
    if (latest == null) {
      latest = Components.ofNodes(a.diagonalBlock().rows(), blockSize);
    }
    return planByComponent(level, a, diagonal, latest);
  }

  @Override
  final void finished() {
    latest = null;
  }

  @Override
  public final void gather(int level, Ownership rows) {
    latest = latest == null ? null : latest.gathered(rows);
  }
}
