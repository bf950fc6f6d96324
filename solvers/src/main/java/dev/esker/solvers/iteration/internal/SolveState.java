package dev.esker.solvers.iteration.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.Vector;
import dev.esker.solvers.StoppingCriterion;
import java.time.Duration;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A solve as the caller's criterion sees it. */
final class SolveState implements StoppingCriterion.State {
  private final ResidualHistory history;
  private final UnaryOperator<Vector> currentSolution;
  private @Nullable Vector x;
  private long startNanos;
  private int seenAt;

  /** Takes the way from the solve's x to the current iterate, which the method may have to form. */
  SolveState(ResidualHistory history, UnaryOperator<Vector> currentSolution) {
    this.history = history;
    this.currentSolution = currentSolution;
  }

  void begin(Vector iterate) {
    x = iterate;
    startNanos = System.nanoTime();
    seenAt = -1;
  }

  /** Tells whether this is the first call since the latest iteration. */
  boolean isNew() {
    boolean isNew = seenAt != iteration();
    seenAt = iteration();
    return isNew;
  }

  @Override
  public int iteration() {
    return history.iterations();
  }

  @Override
  public double residual() {
    return history.latest();
  }

  @Override
  public Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  @Override
  public Vector solution() {
    return currentSolution.apply(requireNonNull(x));
  }
}
