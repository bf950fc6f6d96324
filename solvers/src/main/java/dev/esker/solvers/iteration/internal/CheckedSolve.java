package dev.esker.solvers.iteration.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.backend.Traffic;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Accuracy;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.accuracy.internal.BackwardErrorTest;
import dev.esker.solvers.accuracy.internal.EmptyRows;
import dev.esker.solvers.accuracy.internal.ErrorEstimator;
import dev.esker.solvers.accuracy.internal.LeftNullSpace;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.iteration.internal.ScaledRefinement.Outcome;
import dev.esker.solvers.vectors.internal.Workspace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A solve as its caller sees it. It checks the input, iterates, turns to the least-squares problem
 * if the system has no solution, and says how good x is. It never returns an x that is worse than
 * the guess. One instance serves one set of values of the operator, in one place.
 */
public final class CheckedSolve implements AutoCloseable {
  /** A failure with a smaller relative residual than this is put down to rounding. */
  private static final double ROUNDING = 1e-12;

  /** The fall in the residual with which an error is measured. */
  private static final double ROUGH = 1e-3;

  /** Less asymmetry than this is not the cause of a failure. */
  private static final double NEARLY_SYMMETRIC = 1e-10;

  private final IterativeMethod method;
  private final Iteration iteration;
  private final StoppingRule rule;
  private final LinearOperator a;
  private final @Nullable EmptyRows emptyRows;
  private final BackwardErrorTest test;
  private final ScaledRefinement refinement;
  private final ErrorEstimator estimator;
  private final Workspace vectors;

  /** 0 for each unknown that no equation uses, and 1 for the others; null if all are used. */
  private final @Nullable Vector used;

  private @Nullable LeftNullSpace nullSpace;
  private @Nullable Boolean isSymmetric;
  private boolean searched;

  public CheckedSolve(
      IterativeMethod method,
      Iteration iteration,
      StoppingRule rule,
      @Nullable EmptyRows emptyRows) {
    this.method = method;
    this.iteration = iteration;
    this.rule = rule;
    this.emptyRows = emptyRows;
    a = method.operator();
    test = new BackwardErrorTest(a, method.work());
    refinement = new ScaledRefinement(method, iteration, rule, test);
    estimator = new ErrorEstimator(test, method::estimateSolution);
    vectors = new Workspace(a::newVector);
    used = emptyRows == null ? null : vectors.get(2);
    if (emptyRows != null) {
      vectors.get(2).setAll(emptyRows.usedUnknowns());
    }
    iteration.forgetEigenvalues();
  }

  /** Makes now what a solve would make when it first needs it. */
  public void prepare() {
    test.prepare();
  }

  /** Solves from the guess in x. */
  public SolveResult solve(Vector b, Vector x) {
    Traffic before = x.backend().traffic();
    double bNorm = finiteNorm(b, "b");
    boolean fromZero = finiteNorm(x, "the initial guess x") == 0 || bNorm == 0;
    if (bNorm == 0) {
      x.fill(0);
    }
    rule.allowExtraIterations(0);
    var solve = new Solve(b, x, bNorm, fromZero);
    Accuracy accuracy = solve.run();
    ResidualHistory history = iteration.history();
    return new SolveResult(
            solve.reason,
            history.iterations(),
            bNorm == 0 ? 0 : solve.norm / bNorm,
            history.toList(),
            x.backend().traffic().since(before))
        .withAccuracy(accuracy);
  }

  private LeftNullSpace nullSpace() {
    nullSpace = nullSpace != null ? nullSpace : new LeftNullSpace(a, method.declaredNullSpace());
    return nullSpace;
  }

  /** Tells whether the operator stores entries that are symmetric, or else that are not. */
  private boolean hasEntries(boolean symmetric) {
    DistributedCsr entries = DistributedOperator.storedEntries(a);
    if (entries != null && isSymmetric == null) {
      isSymmetric = entries.isSymmetric(NEARLY_SYMMETRIC);
    }
    return isSymmetric != null && isSymmetric == symmetric;
  }

  /** One call's vectors and findings. */
  private final class Solve {
    private final Vector b;
    private final Vector x;
    private final double bNorm;
    private final boolean fromZero;
    private final double target;
    private final double rtol;

    /** The norm of the part of b that is known to have no solution. */
    private double outside;

    /** Whether the system has been solved for the rest of b, and whether that converged. */
    private boolean solvedProjected;

    private boolean leastSquaresFound;
    StopReason reason = StopReason.CONVERGED;
    double norm;

    Solve(Vector b, Vector x, double bNorm, boolean fromZero) {
      this.b = b;
      this.x = x;
      this.bNorm = bNorm;
      this.fromZero = fromZero;
      target = rule.target(bNorm);
      rtol = bNorm == 0 ? 1 : target / bNorm;
    }

    Accuracy run() {
      if (!fromZero) {
        clearUnused();
        guess().copyFrom(x);
      }
      double firstNorm = iteration.begin(b, x, fromZero, bNorm);
      if (bNorm == 0) {
        return Accuracy.UNKNOWN.withBackwardError(0);
      }
      if (!BackwardErrorTest.supports(x)) {
        norm = iteration.run(b, x, fromZero, firstNorm, target);
        reason = iteration.reason();
        return Accuracy.UNKNOWN;
      }
      Optional<String> conflict = emptyRows == null ? Optional.empty() : emptyRows.conflicts(b);
      Outcome outcome;
      if (conflict.isPresent() && project() > 0) {
        outcome = leastSquares();
      } else {
        iteration.checkWhenSlow(() -> project() > target / 2);
        outcome = refinement.solve(b, x, fromZero, firstNorm, target, rtol);
      }
      outcome = outcome.converged() ? outcome : afterFailure(outcome);
      clearUnused();
      if (!(outcome.norm() <= Math.max(firstNorm, target))) {
        restoreGuess();
        outcome = judged(outcome.reason());
      }
      reason = outcome.reason();
      norm = outcome.norm();
      Accuracy accuracy = Accuracy.UNKNOWN.withBackwardError(outcome.verdict().error());
      return explain(outcome, conflict.map(accuracy::withWarning).orElse(accuracy));
    }

    /** Looks for a cause of the failure in a singular matrix. */
    private Outcome afterFailure(Outcome failure) {
      boolean cutShort =
          failure.reason() == StopReason.INTERRUPTED
              || (failure.reason() == StopReason.ITERATION_LIMIT && !method.isDirect());
      if (cutShort) {
        return failure;
      }
      Outcome outcome = !solvedProjected && project() > 0 ? leastSquares() : failure;
      if (outcome.converged()
          || leastSquaresFound
          || searched
          || outcome.norm() <= ROUNDING * bNorm
          || !hasEntries(true)) {
        return outcome;
      }
      searched = true;
      int limit =
          Math.min(
              2 * iteration.history().iterations() + 100,
              Math.max(rule.tolerance().maxIterations(), ScaledRefinement.DIRECT_STEPS));
      return NullVectorSearch.extend(nullSpace(), method, test, limit) && project() > 0
          ? leastSquares()
          : outcome;
    }

    /** Finds the part of b in the range of A, and returns the norm of the rest. */
    private double project() {
      if (nullSpace().dimension() == 0) {
        return 0;
      }
      double[] values = b.toArray();
      nullSpace().removeFrom(values);
      projected().setAll(values);
      outside = projected().axpyAndNorm(-1, b);
      projected().setAll(values);
      return outside;
    }

    /**
     * Solves for the projected b, from the guess, as the last iterate has drifted along the null
     * space.
     */
    private Outcome leastSquares() {
      solvedProjected = true;
      rule.allowExtraIterations(method.isDirect() ? 2 * ScaledRefinement.DIRECT_STEPS : 0);
      restoreGuess();
      boolean symmetric = hasEntries(true);
      if (symmetric && !fromZero) {
        removeNullVectorsFromX();
      }
      // The two parts of the residual are orthogonal, so a small inconsistency still leaves room.
      double room =
          outside < target ? target * Math.sqrt(1 - Math.pow(outside / target, 2)) : target;
      Outcome ofProjected =
          refinement.solve(
              projected(), x, fromZero, iteration.computeResidual(projected(), x), room, rtol);
      leastSquaresFound = ofProjected.converged();
      if (leastSquaresFound && symmetric) {
        removeNullVectorsFromX(); // Of all least-squares solutions, this is the shortest.
      }
      Outcome outcome = judged(leastSquaresFound ? StopReason.STAGNATED : ofProjected.reason());
      boolean passes =
          outcome.norm() <= target && (rule.isPlainTest() || outcome.verdict().passes());
      return passes
          ? new Outcome(StopReason.CONVERGED, outcome.norm(), outcome.verdict())
          : outcome;
    }

    private void removeNullVectorsFromX() {
      double[] values = x.toArray();
      nullSpace().removeFrom(values);
      x.setAll(values);
    }

    private Outcome judged(StopReason why) {
      double residualNorm = iteration.computeResidual(b, x);
      return new Outcome(why, residualNorm, test.judge(b, x, iteration.residual(), rtol));
    }

    private Accuracy explain(Outcome outcome, Accuracy known) {
      Accuracy accuracy = known.withInconsistency(outside / bNorm);
      if (outcome.converged() && outcome.verdict().passes()) {
        double eigenvalue = smallestEigenvalue();
        return rule.isPlainTest() || Double.isNaN(eigenvalue) || rtol >= 1
            ? accuracy
            : estimator.estimate(
                accuracy,
                eigenvalue,
                rtol,
                norm / bNorm,
                x,
                iteration.residual(),
                method.work().get(0),
                this::measureError);
      }
      if (solvedProjected && !outcome.converged()) {
        return accuracy.withWarning(
            Warnings.inconsistent(outside / bNorm, nullSpace().dimension(), leastSquaresFound));
      }
      if (norm <= target) {
        return outcome.verdict().failsWidely()
            ? accuracy.withWarning(Warnings.badlyScaled(outcome.verdict().error()))
            : accuracy;
      }
      if (reason == StopReason.STAGNATED && outcome.verdict().isAtRoundingLevel()) {
        return accuracy.withWarning(Warnings.atRoundingLevel(norm / bNorm));
      }
      boolean failed = reason != StopReason.INTERRUPTED;
      return failed && method.needsSymmetry() && hasEntries(false)
          ? accuracy.withWarning(Warnings.UNSYMMETRIC)
          : accuracy;
    }

    /** Where the method has seen no eigenvalue, it takes the one with which CG would be as fast. */
    private double smallestEigenvalue() {
      if (method.isDirect()) {
        return 1;
      }
      int iterations = iteration.history().iterations();
      if (Double.isNaN(iteration.smallestEigenvalue())
          && method.isPreconditioned()
          && iterations > 0) {
        double fall = iteration.history().first() / Math.max(norm / bNorm, rtol);
        iteration.observeEigenvalue(Math.min(Math.pow(Math.log(fall) / iterations / 2, 2), 1));
      }
      return iteration.smallestEigenvalue();
    }

    /**
     * Solves roughly for the error of x, and returns its relative size; NaN if that takes too long.
     */
    private double measureError() {
      var verdict = judged(reason).verdict();
      double[] r = iteration.residual().toArray();
      nullSpace().removeFrom(r);
      Iteration probe = Iteration.silent(method, iteration.history().iterations() + 30);
      try (Vector error = a.newVector()) {
        probe.begin(b, error, true, 1);
        if (ScaledCorrection.solve(probe, a, test, verdict, r, ROUGH, 1, error)
            != StopReason.CONVERGED) {
          return Double.NaN;
        }
        // Along a null vector, any x is as good as another.
        double[] values = error.toArray();
        nullSpace().removeFrom(values);
        error.setAll(values);
        return test.relativeSize(error, x);
      } finally {
        probe.release();
      }
    }

    private void clearUnused() {
      if (used != null) {
        x.multiplyEntries(used, x);
      }
    }

    private void restoreGuess() {
      if (fromZero) {
        x.fill(0);
      } else {
        x.copyFrom(guess());
      }
    }

    private Vector guess() {
      return vectors.get(0);
    }

    private Vector projected() {
      return vectors.get(1);
    }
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

  @Override
  public void close() {
    vectors.close();
    test.close();
  }
}
