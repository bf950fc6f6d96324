package dev.esker.solvers.iteration.internal;

import dev.esker.Vector;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.accuracy.internal.BackwardErrorTest;
import dev.esker.solvers.accuracy.internal.BackwardErrorTest.Verdict;

/**
 * Brings an x to pass both tests: the plain one on |b - A x|, and then the {@link
 * BackwardErrorTest}. Where the second fails, some equations were too small for the norm to see.
 * The method then solves for a correction, with each equation divided by the size of its terms.
 * Those sizes depend on x, so this may take a few rounds.
 */
final class ScaledRefinement {
  /** So many rounds in a row that fail to halve the backward error mean stagnation. */
  private static final int FUTILE_ROUNDS = 3;

  /** The weights come from an x that may be far off, so one round trusts them only so far. */
  private static final double ROUND_LIMIT = 1e-10;

  /** A direct solver may refine this often, even where a single iteration was asked for. */
  static final int DIRECT_STEPS = 4;

  /**
   * A residual within this factor of the rounding level of its largest terms can fall no further.
   */
  private static final double AT_ROUNDING = 30;

  private final IterativeMethod method;
  private final Iteration iteration;
  private final StoppingRule rule;
  private final BackwardErrorTest test;

  /**
   * How an attempt ended.
   *
   * @param norm that of the residual, which the iteration holds
   */
  record Outcome(StopReason reason, double norm, Verdict verdict) {
    boolean converged() {
      return reason == StopReason.CONVERGED;
    }
  }

  ScaledRefinement(
      IterativeMethod method, Iteration iteration, StoppingRule rule, BackwardErrorTest test) {
    this.method = method;
    this.iteration = iteration;
    this.rule = rule;
    this.test = test;
  }

  /** Solves from an x whose residual the iteration holds; {@code rtol} is the target over |b|. */
  Outcome solve(
      Vector b, Vector x, boolean fromZero, double firstNorm, double target, double rtol) {
    double norm = iteration.run(b, x, fromZero, firstNorm, target);
    StopReason reason = iteration.reason();
    if (reason != StopReason.CONVERGED) {
      Verdict strict = test.judgeStrictly(b, x, iteration.residual(), rtol);
      // Rounding in the largest equations can hide the others from the plain norm for good.
      boolean blinded =
          reason == StopReason.STAGNATED
              && norm <= AT_ROUNDING * strict.roundingLevel() * test.termSizes().norm();
      if (!blinded) {
        return new Outcome(reason, norm, strict);
      }
    }
    Verdict verdict = test.judge(b, x, iteration.residual(), rtol);
    var outcome = new Outcome(reason, norm, verdict);
    if (rule.isPlainTest() || verdict.error() <= 2 * goal(verdict, BackwardErrorTest.WIDE)) {
      return outcome;
    }
    // The test's slack is meant for well-scaled systems, so a badly scaled one does without it.
    if (verdict.failsWidely() || test.hasManySmallEquations()) {
      return refine(b, x, outcome, BackwardErrorTest.WIDE, target, rtol);
    }
    return verdict.passes() ? outcome : refine(b, x, outcome, 1, target, rtol);
  }

  /** Refines until the test passes, if possible with the factor {@code spare} to spare. */
  private Outcome refine(
      Vector b, Vector x, Outcome first, double spare, double target, double rtol) {
    rule.allowExtraIterations(method.isDirect() ? DIRECT_STEPS : 0);
    Verdict verdict = first.verdict;
    double lowest = verdict.error();
    for (int futile = 0; ; ) {
      StopReason ofRound = correct(x, verdict, goal(verdict, spare), rtol);
      double norm = iteration.computeResidual(b, x);
      if (first.converged() && ofRound == StopReason.CONVERGED && norm > target) {
        norm = iteration.run(b, x, false, norm, target);
      }
      verdict = test.judge(b, x, iteration.residual(), rtol);
      futile = verdict.error() < 0.5 * lowest ? 0 : futile + 1;
      lowest = Math.min(lowest, verdict.error());
      boolean cutShort = ofRound == StopReason.ITERATION_LIMIT || ofRound == StopReason.INTERRUPTED;
      boolean failed = ofRound != StopReason.CONVERGED;
      if (verdict.passes()
          && (verdict.error() <= 2 * goal(verdict, spare) || failed || futile > 0)) {
        StopReason otherwise = cutShort ? ofRound : StopReason.STAGNATED;
        return new Outcome(norm <= target ? StopReason.CONVERGED : otherwise, norm, verdict);
      }
      if (cutShort || (futile > 0 && failed) || futile == FUTILE_ROUNDS) {
        return new Outcome(failed ? ofRound : StopReason.STAGNATED, norm, verdict);
      }
    }
  }

  /** Returns the backward error that a round aims for. */
  private static double goal(Verdict verdict, double spare) {
    return 0.7 * Math.max(verdict.allowed() / spare, verdict.roundingLevel());
  }

  /** Adds to x the correction from one scaled run, and returns why that ended. */
  private StopReason correct(Vector x, Verdict verdict, double goal, double rtol) {
    try (Vector d = method.operator().newVector()) {
      StopReason reason =
          ScaledCorrection.solve(
              iteration,
              method.operator(),
              test,
              verdict,
              iteration.residual().toArray(),
              Math.max(goal / verdict.error(), ROUND_LIMIT),
              Math.max(rtol, verdict.roundingLevel()),
              d);
      x.axpy(1, d);
      return reason;
    }
  }
}
