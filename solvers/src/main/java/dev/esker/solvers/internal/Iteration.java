package dev.esker.solvers.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.Vector;
import dev.esker.backend.Traffic;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Monitor;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.StopReason;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The loop around every method, which decides when to stop.
 *
 * <p>A method runs in cycles. Each starts from the true residual, scaled to norm 1, so that no
 * recurrence sees the scale of b. When the method's own estimate reaches the goal, b - A x is
 * recomputed; if the estimate had drifted, another cycle starts from there.
 */
public final class Iteration {
  /** One cycle cannot reduce the true residual by more than rounding allows. */
  private static final double CYCLE_LIMIT = 1e-15;

  /**
   * Cycles that end early, or drift, without halving the true residual, before it counts as
   * stagnated.
   */
  private static final int FUTILE_CYCLES = 2;

  /** CG's residual rises by at most the root of the condition number, when there is a solution. */
  private static final double GROWTH_LIMIT = 1e7;

  /** A low that took this many steps is checked, if the method drifts. */
  private static final int PLATEAU = 4;

  /** After this many steps a low is checked even if the estimate is still falling. */
  private static final int LONGEST_UNCHECKED = 20;

  private static final double STEEP_RISE = 1e3;
  private static final double PROGRESS = 0.999;

  private final AbstractSolver solver;
  private final Workspace vectors;
  private List<Monitor> monitors = List.of();
  private ResidualBehaviour progress = ResidualBehaviour.STATIONARY;
  private double[] history = new double[256];
  private @Nullable StopReason reason;

  /** The iterate, while it is worth keeping the best one: not in a nested solve. */
  private @Nullable Vector guarded;

  private @Nullable Vector guardedB;
  private int savedAt;
  private int minIterations;
  private int iterations;
  private double bNorm;
  private double goal;
  private double scale;
  private double estimate;
  private double lowest;
  private int lowestAt;
  private double savedNorm;

  /** Whether the iterate to fall back on is zero, which needs no copy. */
  private boolean savedIsZero;

  private boolean endedEarly;

  Iteration(AbstractSolver solver) {
    this.solver = solver;
    this.vectors = new Workspace(() -> solver.operator().newVector());
  }

  public void setMonitors(List<Monitor> monitors) {
    this.monitors = monitors;
  }

  public void setMinIterations(int count) {
    minIterations = count;
  }

  /** Returns the norm of the true residual at the start of this cycle. */
  public double scale() {
    return scale;
  }

  /** Tells whether the method should take another step in this cycle. */
  public boolean continues() {
    return reason == null && !endedEarly;
  }

  /** Tells whether a residual, relative to the cycle's first, would end the cycle. */
  public boolean reachesGoal(double relative) {
    return relative * scale <= goal && (iterations + 1 >= minIterations || relative <= CYCLE_LIMIT);
  }

  /** Ends the solve. A breakdown that follows a steep rise comes from a system with no solution. */
  public void stop(StopReason why) {
    reason = lowestAt > 0 && estimate > STEEP_RISE * lowest ? StopReason.STAGNATED : why;
  }

  /**
   * Restarts after a division by zero, unless it came in a cycle's first step and so would recur.
   */
  public void breakDown(boolean atStart) {
    if (atStart) {
      stop(StopReason.BREAKDOWN);
    } else {
      restart();
    }
  }

  /** Ends the cycle, because the method can get no further from this start. */
  public void restart() {
    endedEarly = true;
  }

  /**
   * Counts a step whose residual, relative to the cycle's first, is known, but which has not yet
   * been added to x. Returns whether to add it.
   */
  public boolean step(double relative) {
    boolean overdue = progress.drifts() && iterations - savedAt >= LONGEST_UNCHECKED;
    boolean drifted = (relative * scale > estimate || overdue) && !keepLow();
    boolean counted = deferredStep(relative);
    endedEarly |= drifted;
    return counted;
  }

  /**
   * Keeps x to fall back on if it is much the best so far, for a method that changes x before it
   * counts the step.
   */
  public void keepIfBest() {
    endedEarly |= !keepLow();
  }

  /**
   * Saves x if its estimate is much the best so far. Returns false if the true residual belies
   * that.
   */
  private boolean keepLow() {
    if (estimate >= 0.5 * savedNorm || guarded == null) {
      return true;
    }
    if (progress.drifts() && iterations - savedAt >= PLATEAU) {
      Vector r = vectors.get(2);
      solver.operator().residual(requireNonNull(guardedB), guarded, r);
      if (!(r.norm() <= 2 * estimate)) {
        return false;
      }
    }
    save(estimate);
    return true;
  }

  /** Like {@link #step}, for a method that changes x at some other time. */
  public boolean deferredStep(double relative) {
    if (!Double.isFinite(relative)) {
      reason = StopReason.NOT_FINITE;
      return false;
    }
    endedEarly = reachesGoal(relative);
    estimate = relative * scale;
    iterations++;
    report(estimate);
    if (estimate < (progress.erratic() ? 0.5 : PROGRESS) * lowest) {
      lowest = estimate;
      lowestAt = iterations;
    }

    reason = endedEarly ? limit() : failure();
    return true;
  }

  private @Nullable StopReason failure() {
    if (estimate > GROWTH_LIMIT * lowest) {
      return progress.erratic() && lowestAt > 0 ? StopReason.STAGNATED : StopReason.DIVERGED;
    }
    // Where a low may be false, only one that was kept earns more patience.
    int earned =
        progress.drifts() && guarded != null
            ? Math.min(lowestAt, savedAt + LONGEST_UNCHECKED)
            : lowestAt;
    int idle = iterations - earned;
    boolean stuck =
        progress.erratic()
            ? lowestAt > 0 && idle > (long) progress.patience() + earned
            : idle > progress.patience();
    if (stuck) {
      return progress.erratic() || estimate < 2 * lowest
          ? StopReason.STAGNATED
          : StopReason.DIVERGED;
    }
    return limit();
  }

  private @Nullable StopReason limit() {
    if (Thread.currentThread().isInterrupted()) {
      return StopReason.INTERRUPTED;
    }
    return iterations >= solver.tolerance().maxIterations() ? StopReason.ITERATION_LIMIT : null;
  }

  SolveResult solve(Vector b, Vector x) {
    Traffic before = solver.backend().traffic();
    bNorm = finiteNorm(b, "b");
    boolean fromZero = finiteNorm(x, "the initial guess x") == 0;
    guarded = x;
    guardedB = b;
    double norm = run(b, x, fromZero);
    guarded = null;
    guardedB = null;
    StopReason why = requireNonNull(reason);
    boolean onCourse =
        why == StopReason.CONVERGED
            || why == StopReason.ITERATION_LIMIT
            || why == StopReason.INTERRUPTED;
    if (!onCourse && Double.isFinite(savedNorm) && !(norm <= savedNorm)) {
      if (savedIsZero) {
        x.fill(0);
      } else {
        x.copyFrom(vectors.get(1));
      }
      norm = residual(b, x);
    }
    List<Double> seen = Arrays.stream(history, 0, iterations + 1).boxed().toList();
    var result =
        new SolveResult(
            why, iterations, relative(norm), seen, solver.backend().traffic().since(before));
    monitors.forEach(monitor -> monitor.finished(solver, result));
    return result;
  }

  /** Solves from zero for an outer solver, which has no use for a recomputed residual. */
  public void solveNested(Vector b, Vector x) {
    bNorm = b.norm();
    guarded = null;
    x.fill(0);
    run(b, x, true);
    if (reason == StopReason.NOT_FINITE) {
      x.fill(Double.NaN);
    }
  }

  private double run(Vector b, Vector x, boolean fromZero) {
    double target = Math.max(solver.tolerance().rtol() * bNorm, solver.tolerance().atol());
    double norm = begin(b, x, fromZero);
    double lowestTrue = norm;
    int futile = 0;
    boolean retry = false;
    while (reason == null && norm > target) {
      goal =
          retry
              ? Math.max(Math.min(target, norm / 4), norm * 1e-3)
              : Math.max(target, norm * CYCLE_LIMIT);
      cycle(x, norm);
      if (guarded == null && (reason != null || estimate <= target)) {
        return estimate;
      }
      norm = residual(b, x);
      retry = endedEarly && estimate <= goal;
      if (endedEarly || norm > 2 * estimate) {
        futile = norm < 0.5 * lowestTrue ? 0 : futile + 1;
        lowest = Math.min(norm, lowestTrue);
      }
      lowestTrue = Math.min(norm, lowestTrue);
      if (reason == null && futile >= FUTILE_CYCLES) {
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

  private double begin(Vector b, Vector x, boolean fromZero) {
    progress = solver.residualBehaviour();
    iterations = 0;
    lowestAt = 0;
    savedAt = 0;
    savedIsZero = fromZero;
    savedNorm = fromZero ? bNorm : Double.POSITIVE_INFINITY;
    reason = limit();
    if (bNorm == 0) {
      x.fill(0);
      lowest = 0;
    } else if (fromZero) {
      vectors.get(0).copyFrom(b);
      lowest = bNorm;
    } else {
      lowest = residual(b, x);
    }
    report(lowest);
    return lowest;
  }

  private void cycle(Vector x, double norm) {
    if (norm < savedNorm) {
      save(norm);
    }
    Vector r = vectors.get(0);
    r.scale(1 / norm);
    scale = norm;
    estimate = norm;
    endedEarly = false;
    solver.iterate(this, r, x);
  }

  private double residual(Vector b, Vector x) {
    Vector r = vectors.get(0);
    solver.operator().residual(b, x, r);
    return r.norm();
  }

  /** Keeps a copy of x, to fall back on if the iteration goes astray. */
  private void save(double norm) {
    if (guarded != null) {
      vectors.get(1).copyFrom(guarded);
      savedNorm = norm;
      savedAt = iterations;
      savedIsZero = false;
    }
  }

  private void report(double norm) {
    if (iterations == history.length) {
      history = Arrays.copyOf(history, 2 * iterations);
    }
    history[iterations] = relative(norm);
    for (int i = 0; i < monitors.size(); i++) {
      monitors.get(i).iteration(iterations, history[iterations]);
    }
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

  void release() {
    vectors.close();
  }
}
