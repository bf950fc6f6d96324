package dev.esker.solvers.auto;

import dev.esker.Vector;
import dev.esker.solvers.StoppingCriterion;
import java.time.Duration;

/** Shows a caller's criterion several attempts as one solve, with one clock and one count. */
final class ContinuedCriterion implements StoppingCriterion {
  private final StoppingCriterion criterion;
  private final int earlierIterations;
  private final long startNanos;

  ContinuedCriterion(StoppingCriterion criterion, int earlierIterations, long startNanos) {
    this.criterion = criterion;
    this.earlierIterations = earlierIterations;
    this.startNanos = startNanos;
  }

  @Override
  public boolean isMet(State attempt) {
    return criterion.isMet(
        new State() {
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
        });
  }
}
