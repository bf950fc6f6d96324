package dev.esker.solvers.iteration.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.accuracy.internal.BackwardErrorTest;
import dev.esker.solvers.accuracy.internal.BackwardErrorTest.Verdict;
import dev.esker.solvers.distributed.internal.Ranks;
import java.util.Arrays;

/** Solves A d = r for a correction d, with each equation divided by the size of its terms. */
final class ScaledCorrection {
  private ScaledCorrection() {}

  /**
   * Overwrites d, and returns why the run ended.
   *
   * @param r the residual of the x that the test has just judged; it is overwritten
   * @param reduction the fall in the scaled residual to ask for
   * @param shownAs the number in the history for a residual that just achieves it
   */
  static StopReason solve(
      Iteration iteration,
      LinearOperator a,
      BackwardErrorTest test,
      Verdict verdict,
      double[] r,
      double reduction,
      double shownAs,
      Vector d) {
    double[] w = test.termSizes().toArray();
    // The rounding errors of huge equations would swamp the others in the preconditioner.
    double noise = verdict.isAtRoundingLevel() ? 0 : verdict.roundingLevel() / 2;
    Arrays.setAll(r, i -> Math.abs(r[i]) <= noise * w[i] ? 0 : r[i]);
    try (Vector b = a.newVector()) {
      b.setAll(r);
      // With this factor |W r| is about |r|, which keeps the preconditioner's input in range.
      double factor = b.norm() / (verdict.error() * test.rootOfRows());
      if (!(factor > 0 && Double.isFinite(factor))) {
        d.fill(0);
        return StopReason.STAGNATED;
      }
      double largest = Ranks.of(a).max(Arrays.stream(w).max().orElse(0));
      Arrays.setAll(w, i -> powerOfTwo(factor / (w[i] > 0 ? w[i] : largest)));
      try (var scaling = new Scaling(a, w)) {
        scaling.scale(b);
        iteration.runScaled(scaling, b, d, reduction * b.norm(), shownAs);
        scaling.scale(d);
      }
    }
    return iteration.reason();
  }

  private static double powerOfTwo(double value) {
    return Math.scalb(1.0, Math.clamp(Math.getExponent(value), -500, 500));
  }
}
