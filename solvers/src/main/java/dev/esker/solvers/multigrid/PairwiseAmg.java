package dev.esker.solvers.multigrid;

import dev.esker.LinearOperator;
import dev.esker.solvers.Solver;
import dev.esker.solvers.internal.Require;
import dev.esker.sparse.internal.Groups;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The method of AGMG (Notay, 2010 and 2012): aggregates from repeated pairing, each accepted only
 * if its quality bounds the two-grid condition number; piecewise constant prolongation; and by
 * default the K-cycle. It suits convection too. The unknowns of a node are aggregated separately.
 */
public final class PairwiseAmg extends Multilevel<PairwiseAmg> {
  private static final int MOST_PASSES = 4;

  /** How often the quality bound is doubled, on a level that would otherwise not even halve. */
  private static final int RELAXATIONS = 3;

  private final double quality;
  private final int passes;

  PairwiseAmg(MultigridSettings settings, double quality, int passes) {
    super(settings);
    this.quality = quality;
    this.passes = passes;
  }

  /** Sets the bound on an aggregate's quality measure, above 2; by default 10. */
  public PairwiseAmg quality(double bound) {
    return new PairwiseAmg(settings, Require.between(2, 1e6, bound, "the quality bound"), passes);
  }

  /**
   * Sets how often to pair on each level, from 1 to 4; by default twice, for aggregates of up to 4.
   */
  public PairwiseAmg passes(int count) {
    return new PairwiseAmg(
        settings, quality, Require.within(1, MOST_PASSES, count, "the number of passes"));
  }

  @Override
  PairwiseAmg with(MultigridSettings changed) {
    return new PairwiseAmg(changed, quality, passes);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new MultigridSolver("agmg", settings, new Levels()).start(operator);
  }

  private final class Levels extends ComponentCoarsening {

    Levels() {
      super(settings);
    }

    @Override
    @Nullable Plan planByComponent(int level, LevelMatrix a, Components components) {
      var pairing =
          new Pairing(a.local(), components, components.separateOffDiagonal(a), a.diagonal());
      Groups found = pairing.aggregates(quality, passes);
      for (int i = 1;
          i <= RELAXATIONS && found.count() > (passes == 1 ? 0.7 : 0.5) * a.local().rows();
          i++) {
        found = pairing.aggregates(quality * (1 << i), passes);
      }
      if (!shrinks(found.count(), a)) {
        return null;
      }
      Groups aggregates = found;
      descend(
          IntStream.range(0, found.count())
              .map(group -> aggregates.members()[aggregates.start()[group]]));
      Prolongation p = Prolongation.piecewiseConstant(a, aggregates);
      return _ -> p;
    }
  }
}
