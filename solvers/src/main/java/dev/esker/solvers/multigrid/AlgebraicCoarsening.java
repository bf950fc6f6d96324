package dev.esker.solvers.multigrid;

import dev.esker.solvers.Method;
import dev.esker.solvers.factor.Direct;
import dev.esker.solvers.relaxation.GaussSeidel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Coarsens until a level is small or hardly shrinks. What was found from the first values, such as
 * aggregates, is kept for later ones.
 */
abstract class AlgebraicCoarsening implements ProlongationSource {
  /** A level that keeps more than this share of the rows is not worth having. */
  private static final double SLOW = 0.85;

  /**
   * The largest level that is inverted when coarsening ends early; larger ones are only relaxed.
   */
  private static final int LARGEST_INVERTED = 600;

  /** Gives one level's prolongation, for its first values and for later ones. */
  interface Plan {
    Prolongation prolongation(LevelMatrix a);
  }

  private final MultigridSettings settings;
  private final List<Plan> plans = new ArrayList<>();
  private boolean complete;

  AlgebraicCoarsening(MultigridSettings settings) {
    this.settings = settings;
  }

  /** Plans the prolongation to each level in turn, or returns null if {@link #shrinks} fails. */
  abstract @Nullable Plan plan(int level, LevelMatrix a);

  /** Drops what was carried from level to level. */
  void finished() {}

  /** Tells whether a coarse level of so many rows, on this rank, is worth having. */
  static boolean shrinks(long coarseRows, LevelMatrix a) {
    long all = a.sum(coarseRows);
    return all > 0 && all <= SLOW * a.globalRows();
  }

  @Override
  public final @Nullable Prolongation prolongation(int level, LevelMatrix a) {
    if (level == plans.size()) {
      Plan plan =
          complete || a.globalRows() <= settings.coarseSize || level + 1 == settings.maxLevels
              ? null
              : plan(level, a);
      if (plan == null) {
        complete = true;
        finished();
        return null;
      }
      plans.add(plan);
    }
    return plans.get(level).prolongation(a);
  }

  @Override
  public final Method coarseSolver(long rows) {
    return rows <= Math.max(settings.coarseSize, LARGEST_INVERTED)
        ? Direct.denseInverse()
        : GaussSeidel.symmetric().sweeps(2);
  }
}
