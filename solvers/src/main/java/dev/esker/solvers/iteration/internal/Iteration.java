package dev.esker.solvers.iteration.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.Vector;
import dev.esker.backend.Traffic;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Monitor;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.StoppingCriterion;
import dev.esker.solvers.distributed.internal.Ranks;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The loop around every method.
 *
 * <p>A method runs in cycles. Each starts from the true residual, scaled to norm 1, so that no
 * recurrence sees the scale of b. When the method's own estimate reaches the cycle's goal, b - A x
 * is recomputed; if the estimate had drifted, another cycle starts from there. The {@link
 * StoppingRule} says when enough is done, and the {@link StagnationDetector} when to give up.
 */
public final class Iteration {
  /** One cycle cannot reduce the true residual by more than rounding allows. */
  private static final double CYCLE_LIMIT = 1e-15;

  private final IterativeMethod method;
  private final StoppingRule rule;
  private final StagnationDetector stagnation = new StagnationDetector();
  private final ResidualHistory history = new ResidualHistory();
  private final BestIterate best;
  private final Workspace vectors;
  private final State state = new State();
  private Monitor monitor = Monitors.NONE;

  private @Nullable StopReason reason;
  private double bNorm;

  /** The residual norm at which this cycle ends, that at its start, and the method's latest. */
  private double goal;

  private double scale;
  private double estimate;
  private boolean restarting;

  public Iteration(IterativeMethod method, StoppingRule rule) {
    this.method = method;
    this.rule = rule;
    best = new BestIterate(method);
    vectors = new Workspace(() -> method.operator().newVector());
  }

  public void setMonitor(Monitor value) {
    monitor = value;
  }

  public Monitor monitor() {
    return monitor;
  }

  // What a method calls during a cycle. Its residual norms are relative to the cycle's first.

  /** Returns the norm of the true residual at the start of this cycle. */
  public double scale() {
    return scale;
  }

  /** Tells whether the method should take another step in this cycle. */
  public boolean continues() {
    return reason == null && !restarting && !state.stopsByCriterion();
  }

  /** Tells whether a step that left this residual would end the cycle. */
  public boolean reachesGoal(double relative) {
    return relative * scale <= goal
        && (rule.hasEnoughIterations(history.iterations() + 1) || relative <= CYCLE_LIMIT);
  }

  /**
   * Counts a step that has not yet been added to x, and tells whether to add it. If the step raises
   * the residual, x as it stands may be the best iterate, and is offered as such.
   */
  public boolean acceptStep(double relative) {
    boolean checkDue = relative * scale > estimate || history.iterations() >= best.trustedUntil();
    boolean drifted = checkDue && !best.offer(history.iterations(), estimate);
    boolean counted = countStep(relative);
    restarting |= drifted;
    return counted;
  }

  /** Counts a step, for a method that changes x at another time. Tells whether it was finite. */
  public boolean countStep(double relative) {
    if (!Double.isFinite(relative)) {
      reason = StopReason.NOT_FINITE;
      return false;
    }
    restarting = reachesGoal(relative);
    estimate = relative * scale;
    report(estimate);
    int iteration = history.iterations();
    stagnation.record(iteration, estimate);
    reason = restarting ? null : stagnation.verdict(iteration, estimate, best.trustedUntil());
    reason = reason != null ? reason : rule.limitReached(iteration);
    return true;
  }

  /** Offers x as the best iterate, for a method that changes x before it counts the step. */
  public void offerIterate() {
    restarting |= !best.offer(history.iterations(), estimate);
  }

  /** Ends the cycle, because the method can get no further from this start. */
  public void restart() {
    restarting = true;
  }

  /**
   * Restarts after a division by zero, unless it came in a cycle's first step and so would recur.
   */
  public void breakDown(boolean inFirstStep) {
    if (inFirstStep) {
      stop(StopReason.BREAKDOWN);
    } else {
      restart();
    }
  }

  /** Ends the solve. A breakdown that follows a steep rise comes from a system with no solution. */
  public void stop(StopReason why) {
    reason = stagnation.hasRebounded(estimate) ? StopReason.STAGNATED : why;
  }

  // The solves.

  /** Solves from the guess in x. The result's residual is recomputed. */
  public SolveResult solve(Vector b, Vector x) {
    Traffic before = x.backend().traffic();
    bNorm = finiteNorm(b, "b");
    boolean fromZero = finiteNorm(x, "the initial guess x") == 0;
    best.watch(b, x, fromZero, bNorm);
    try {
      double norm = runCycles(b, x, begin(b, x, fromZero), false);
      StopReason why = requireNonNull(reason);
      boolean failed =
          why != StopReason.CONVERGED
              && why != StopReason.ITERATION_LIMIT
              && why != StopReason.INTERRUPTED;
      if (failed && best.restoreIfBetterThan(norm)) {
        norm = residual(b, x);
      }
      return new SolveResult(
          why,
          history.iterations(),
          relative(norm),
          history.toList(),
          x.backend().traffic().since(before));
    } finally {
      best.stopWatching();
    }
  }

  /** Solves from zero for an outer solver, which has no use for a recomputed residual. */
  public void solveNested(Vector b, Vector x) {
    bNorm = b.norm();
    x.fill(0);
    runCycles(b, x, begin(b, x, true), true);
    if (reason == StopReason.NOT_FINITE) {
      x.fill(Double.NaN);
    }
  }

  /** Computes the first residual, and returns its norm. */
  private double begin(Vector b, Vector x, boolean fromZero) {
    double norm = bNorm;
    if (bNorm == 0) {
      x.fill(0);
    } else if (fromZero) {
      vectors.get(0).copyFrom(b);
    } else {
      norm = residual(b, x);
    }
    history.clear();
    state.begin(x);
    stagnation.begin(method.residualBehaviour(), norm);
    reason = rule.limitReached(0);
    report(norm);
    return norm;
  }

  /** Runs cycles until there is a reason to stop, and returns the last residual norm. */
  private double runCycles(Vector b, Vector x, double firstNorm, boolean nested) {
    double target = rule.target(bNorm);
    double norm = firstNorm;
    boolean estimateMisled = false;
    while (reason == null && norm > target && !state.stopsByCriterion()) {
      // A cycle that follows a false claim of success is short, as rounding may be the cause.
      goal =
          estimateMisled
              ? Math.max(Math.min(target, norm / 4), norm * 1e-3)
              : Math.max(target, norm * CYCLE_LIMIT);
      runCycle(x, norm);
      if (nested && (reason != null || estimate <= target)) {
        return estimate;
      }
      norm = residual(b, x);
      estimateMisled = restarting && estimate <= goal;
      if (stagnation.restartsAreFutile(norm, restarting || norm > 2 * estimate) && reason == null) {
        reason = StopReason.STAGNATED;
      }
    }
    if (!Double.isFinite(norm)) {
      reason = StopReason.NOT_FINITE;
    } else if (norm <= target) {
      reason = StopReason.CONVERGED;
    }
    return norm;
  }

  private void runCycle(Vector x, double norm) {
    best.offerExact(history.iterations(), norm);
    Vector r = vectors.get(0);
    r.scale(1 / norm);
    scale = norm;
    estimate = norm;
    restarting = false;
    state.inCycle = true;
    method.iterate(this, r, x);
    state.inCycle = false;
  }

  private double residual(Vector b, Vector x) {
    Vector r = vectors.get(0);
    method.operator().residual(b, x, r);
    return r.norm();
  }

  private void report(double norm) {
    history.add(relative(norm));
    monitor.iteration(history.iterations(), history.latest());
  }

  private double relative(double norm) {
    return bNorm == 0 ? 0 : norm / bNorm;
  }

  private static double finiteNorm(Vector vector, String name) {
    double norm = vector.norm();
    if (Double.isFinite(norm)) {
      return norm;
    }
    double[] values = vector.toArray();
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new InvalidInputException(
            "entry " + i + " (counting from 0) of " + name + " is " + values[i]);
      }
    }
    throw new InvalidInputException("the norm of " + name + " is not finite");
  }

  /** Releases the work vectors, which are made again when needed. */
  public void release() {
    vectors.close();
    best.release();
  }

  /** The solve as the caller's criterion sees it. */
  private final class State implements StoppingCriterion.State {
    boolean inCycle;
    private @Nullable Vector x;
    private long startNanos;
    private int askedAt;

    void begin(Vector iterate) {
      x = iterate;
      inCycle = false;
      startNanos = System.nanoTime();
      askedAt = -1;
    }

    /** Asks the criterion, once for each iteration, and ends the solve if it is met. */
    boolean stopsByCriterion() {
      if (askedAt == iteration()) {
        return false;
      }
      askedAt = iteration();
      boolean met = rule.criterionIsMet(this, Ranks.of(method.operator()));
      reason = met ? StopReason.INTERRUPTED : reason;
      return met;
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
      return inCycle ? method.currentIterate(Iteration.this, requireNonNull(x)) : requireNonNull(x);
    }
  }
}
