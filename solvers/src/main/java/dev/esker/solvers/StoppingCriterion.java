package dev.esker.solvers;

import dev.esker.Vector;
import dev.esker.error.InvalidInputException;
import java.time.Duration;

/**
 * A caller's own reason to end a solve, beside its {@link Tolerance}: a clock, or a quantity that
 * is computed from the iterate. Criteria combine with {@link #or} and {@link #and}.
 *
 * <p>A criterion is asked before the first iteration and after each one, on the thread that runs
 * the solve. When it is met, the solve ends with {@link StopReason#INTERRUPTED}, unless x also
 * meets the tolerance. To stop on a criterion alone, set the relative tolerance to 0. Across ranks,
 * all stop as soon as it is met on one.
 */
@FunctionalInterface
public interface StoppingCriterion {
  /** A solve in progress. It is valid only during the call that receives it. */
  interface State {
    /** Returns the number of iterations so far; 0 marks the start of a new solve. */
    int iteration();

    /** Returns the method's estimate of |b - A x| / |b|. */
    double residual();

    /** Returns the time since the solve began. */
    Duration elapsed();

    /**
     * Returns the current iterate, which must not be changed or kept. GMRES has to form it, which
     * costs about one iteration, so across ranks all must ask for it or none.
     */
    Vector solution();
  }

  /** Tells whether the solve should end now. */
  boolean isMet(State state);

  /** Returns the criterion that is met when either is. Both are always asked. */
  default StoppingCriterion or(StoppingCriterion other) {
    return state -> Boolean.logicalOr(isMet(state), other.isMet(state));
  }

  /** Returns the criterion that is met when both are. Both are always asked. */
  default StoppingCriterion and(StoppingCriterion other) {
    return state -> Boolean.logicalAnd(isMet(state), other.isMet(state));
  }

  /** Is met once a solve has run for this long. The result then depends on the machine's speed. */
  static StoppingCriterion timeLimit(Duration limit) {
    if (limit.isNegative()) {
      throw new InvalidInputException("a time limit cannot be negative, as " + limit + " is");
    }
    return state -> state.elapsed().compareTo(limit) >= 0;
  }

  /** Is met after this many iterations. */
  static StoppingCriterion iterations(int count) {
    return state -> state.iteration() >= count;
  }

  /** Is met when the method's estimate of |b - A x| / |b| is at most this. */
  static StoppingCriterion residualBelow(double relative) {
    return state -> state.residual() <= relative;
  }
}
