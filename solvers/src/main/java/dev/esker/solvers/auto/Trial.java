package dev.esker.solvers.auto;

import dev.esker.Vector;
import dev.esker.solvers.StoppingCriterion;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.iteration.internal.CollectiveCriterion;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Watches one attempt, and ends it once its rate shows that it will not converge soon. It also
 * shows the caller's own criterion all attempts as one solve, with one clock and one count.
 */
final class Trial implements CollectiveCriterion {
  /** A method is first judged after this many iterations. */
  private static final int FIRST_JUDGED = 100;

  /** It goes on while its rate promises the tolerance within this many more. */
  private static final int FURTHER_ITERATIONS = 300;

  private final @Nullable StoppingCriterion callers;
  private final int earlierIterations;
  private final long startNanos;
  private final double goal;
  private final Ranks ranks;

  private final List<Double> residuals = new ArrayList<>();
  private int nextJudged = FIRST_JUDGED;

  private boolean gaveUp;

  /** Takes the relative residual to reach; NaN lets the attempt run to its end. */
  Trial(
      Ranks ranks,
      double goal,
      @Nullable StoppingCriterion callers,
      int earlierIterations,
      long startNanos) {
    this.ranks = ranks;
    this.goal = goal;
    this.callers = callers;
    this.earlierIterations = earlierIterations;
    this.startNanos = startNanos;
  }

  /** Tells whether the attempt was ended for being slow, and not by the caller. */
  boolean gaveUp() {
    return gaveUp;
  }

  @Override
  public boolean isMet(State attempt) {
    if (callers != null && ranks.any(callers.isMet(new Continued(attempt)))) {
      return true;
    }
    residuals.add(attempt.residual());
    int steps = residuals.size() - 1;
    if (steps == nextJudged) {
      double fall = residuals.getLast() / residuals.get(steps - FIRST_JUDGED / 2);
      gaveUp = residuals.getLast() * Math.pow(fall, 2.0 * FURTHER_ITERATIONS / FIRST_JUDGED) > goal;
      nextJudged += FURTHER_ITERATIONS;
    }
    return gaveUp;
  }

  private final class Continued implements State {
    private final State attempt;

    Continued(State attempt) {
      this.attempt = attempt;
    }

    @Override
    public int iteration() {
      return earlierIterations + attempt.iteration();
    }

    @Override
    public double residual() {
      return attempt.residual();
    }

    @Override
    public Duration elapsed() {
      return Duration.ofNanos(System.nanoTime() - startNanos);
    }

    @Override
    public Vector solution() {
      return attempt.solution();
    }
  }
}
