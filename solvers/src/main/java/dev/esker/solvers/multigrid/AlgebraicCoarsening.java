package dev.esker.solvers.multigrid;

import dev.esker.solvers.Method;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.factor.Direct;
import dev.esker.solvers.relaxation.GaussSeidel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Coarsens until a level is small or hardly shrinks. What was found from the first values, such as
 * aggregates, is kept for later ones.
 */
abstract class AlgebraicCoarsening implements Coarsening {
  /** A level that keeps more than this share of the rows is not worth having. */
  private static final double SLOW = 0.85;

  /**
   * The largest level that is inverted when coarsening ends early; larger ones are only relaxed.
   */
  private static final int LARGEST_INVERTED = 600;

  /** Gives one level's step, for its first values and for later ones. */
  interface Plan {
    Step step(DistributedCsr a, double[] diagonal);
  }

  private final Cycle cycle;
  private final List<Plan> plans = new ArrayList<>();
  private boolean complete;

  AlgebraicCoarsening(Cycle cycle) {
    this.cycle = cycle;
  }

  /** Plans the step from the next level in turn, or returns null if {@link #shrinks} fails. */
  abstract @Nullable Plan plan(int level, DistributedCsr a, double[] diagonal, int blockSize);

  /** Drops what was carried from level to level. */
  abstract void finished();

  /** Takes the coarse rows that this rank has found. */
  static boolean shrinks(long coarseRows, DistributedCsr a) {
    long all = a.ranks().count(coarseRows);
    return all > 0 && all <= SLOW * a.columns().total();
  }

  @Override
  public final @Nullable Step coarsen(
      int level, DistributedCsr a, double[] diagonal, int blockSize) {
    if (level == plans.size()) {
      Plan plan =
          complete || a.columns().total() <= cycle.coarseSize || level + 1 == cycle.maxLevels
              ? null
              : plan(level, a, diagonal, blockSize);
      if (plan == null) {
        complete = true;
        finished();
        return null;
      }
      plans.add(plan);
    }
    return plans.get(level).step(a, diagonal);
  }

  @Override
  public final Method coarseSolver(long rows) {
    return rows <= Math.max(cycle.coarseSize, LARGEST_INVERTED)
        ? Direct.denseInverse()
        : GaussSeidel.symmetric().sweeps(2);
  }
}
