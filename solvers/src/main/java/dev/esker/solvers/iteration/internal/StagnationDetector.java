package dev.esker.solvers.iteration.internal;

import dev.esker.solvers.StopReason;
import org.jspecify.annotations.Nullable;

/** Decides from the residual norms alone that a method has stagnated or diverged. */
final class StagnationDetector {
  /** So many restarts in a row that fail to halve the true residual mean stagnation. */
  private static final int FUTILE_RESTARTS = 2;

  /** CG's residual rises by at most the root of the condition number, when there is a solution. */
  private static final double GROWTH_LIMIT = 1e7;

  private static final double STEEP_RISE = 1e3;

  /** A new minimum must be below the last by this factor; for an erratic method, by half. */
  private static final double PROGRESS = 0.999;

  /**
   * A residual that has not halved in so many iterations may belong to a system with no solution.
   */
  private static final int PLATEAU = 20;

  /** So may a run of this length: an x that grows along a null vector can fake progress. */
  private static final int LONG_RUN = 80;

  private ResidualBehaviour behaviour = ResidualBehaviour.STATIONARY;
  private double minimum;

  /** The iteration of this run that reached the minimum; 0 while none has improved on the start. */
  private int minimumAt;

  /** The latest iteration that began the run or halved the residual, and its norm. */
  private int halvedAt;

  private double halvedNorm;
  private int firstIteration;
  private double trueMinimum;
  private int futileRestarts;

  void begin(ResidualBehaviour expected, int iteration, double norm) {
    firstIteration = iteration;
    halvedAt = iteration;
    halvedNorm = norm;
    behaviour = expected;
    minimum = norm;
    minimumAt = 0;
    trueMinimum = norm;
    futileRestarts = 0;
  }

  /** Takes the method's estimate of the residual norm after an iteration. */
  void record(int iteration, double estimate) {
    if (estimate < (behaviour.erratic() ? 0.5 : PROGRESS) * minimum) {
      minimum = estimate;
      minimumAt = iteration - firstIteration;
    }
    if (estimate < 0.5 * halvedNorm) {
      halvedNorm = estimate;
      halvedAt = iteration;
    }
  }

  /** Tells whether progress is slow enough to ask whether the system has a solution. */
  boolean isSlow(int iteration) {
    return iteration - halvedAt >= PLATEAU || iteration - firstIteration >= LONG_RUN;
  }

  /**
   * Returns why to give up after this iteration, or null to go on. An erratic method may wait for a
   * new minimum as long as it took to reach the last one.
   *
   * @param trustedUntil the last iteration whose minimum counts. The recurrence's residual can
   *     drift below the true one, so a minimum extends the wait only if b - A x has confirmed it.
   */
  @Nullable StopReason verdict(int iteration, double estimate, int trustedUntil) {
    boolean erratic = behaviour.erratic();
    if (estimate > GROWTH_LIMIT * minimum) {
      return erratic && minimumAt > 0 ? StopReason.STAGNATED : StopReason.DIVERGED;
    }
    int lastProgress = Math.min(minimumAt, trustedUntil - firstIteration);
    int waited = iteration - firstIteration - lastProgress;
    if (erratic) {
      boolean tooLong = waited > (long) behaviour.patience() + lastProgress;
      return minimumAt > 0 && tooLong ? StopReason.STAGNATED : null;
    }
    if (waited <= behaviour.patience()) {
      return null;
    }
    return estimate < 2 * minimum ? StopReason.STAGNATED : StopReason.DIVERGED;
  }

  /**
   * Tells whether the residual fell and then rose steeply, as it does when there is no solution.
   */
  boolean hasRebounded(double estimate) {
    return minimumAt > 0 && estimate > STEEP_RISE * minimum;
  }

  /**
   * Takes the true residual norm at the end of a cycle, and tells whether restarts have stopped
   * helping.
   *
   * @param unplanned whether the cycle ended before its restart length, or its estimate was wrong
   */
  boolean restartsAreFutile(double norm, boolean unplanned) {
    if (unplanned) {
      futileRestarts = norm < 0.5 * trueMinimum ? 0 : futileRestarts + 1;
      minimum = Math.min(norm, trueMinimum);
    }
    trueMinimum = Math.min(norm, trueMinimum);
    return futileRestarts >= FUTILE_RESTARTS;
  }
}
