package dev.esker.solvers.iteration.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.accuracy.internal.BackwardErrorTest;
import dev.esker.solvers.accuracy.internal.LeftNullSpace;
import dev.esker.solvers.distributed.internal.Ranks;
import java.util.SplittableRandom;

/**
 * Finds null vectors of a symmetric matrix with the solver itself. A x = 0 is consistent, so from a
 * random start the method converges to that start's part in the null space; or to 0, if there is
 * none.
 */
final class NullVectorSearch {
  /** A free body has six; a search for more than a few bodies' would take too long. */
  private static final int MOST_VECTORS = 24;

  /** The fall in |A x| that is asked for. */
  private static final double REDUCTION = 1e-14;

  /** A null vector solves A x = 0 with a backward error below this. */
  private static final double NULL = 1e-11;

  private NullVectorSearch() {}

  /**
   * Adds null vectors to the space until no new one turns up, and tells whether any did.
   *
   * @param maxIterations the limit for each vector
   */
  static boolean extend(
      LeftNullSpace space, IterativeMethod method, BackwardErrorTest test, int maxIterations) {
    Iteration iteration = Iteration.silent(method, maxIterations);
    LinearOperator a = method.operator();
    var random = new SplittableRandom(Ranks.of(a).rank());
    int found = 0;
    try (Vector zero = a.newVector();
        Vector x = a.newVector()) {
      for (; found < MOST_VECTORS; found++) {
        double[] start = random.doubles(a.rows(), -1, 1).toArray();
        space.removeFrom(start);
        x.setAll(start);
        double norm = iteration.begin(zero, x, false, 1);
        iteration.run(zero, x, false, norm, REDUCTION * norm);
        if (!(test.judge(zero, x, iteration.residual(), 0).error() <= NULL
            && space.add(x.toArray()))) {
          break;
        }
      }
    } finally {
      iteration.release();
    }
    return found > 0;
  }
}
