package dev.esker.solvers.iteration.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.Vector;
import dev.esker.solvers.vectors.internal.Workspace;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A copy of the iterate with the smallest residual so far, to return if the iteration goes astray.
 * It is renewed only when the residual has halved, which keeps the copies few.
 */
final class BestIterate {
  /** A minimum that took this many steps is checked against b - A x, if the method drifts. */
  private static final int SLOW_STEPS = 4;

  /** After this many steps a minimum is checked even if the estimate is still falling. */
  private static final int LONGEST_UNCHECKED = 20;

  private final BiConsumer<Vector, Vector> product;
  private final Workspace vectors;

  /** The system's vectors; null while no copy is kept, as in a nested solve. */
  private @Nullable Vector b;

  private @Nullable Vector x;
  private boolean drifts;
  private double norm;
  private int savedAt;

  /** Whether the best iterate is a zero guess, which needs no copy. */
  private boolean isZero;

  /** Takes the action y = A x of the system that is being solved. */
  BestIterate(Supplier<Vector> newVector, BiConsumer<Vector, Vector> product) {
    this.product = product;
    vectors = new Workspace(newVector);
  }

  /** Starts to watch x, whose residual has this norm. */
  void watch(
      Vector rightHandSide,
      Vector iterate,
      boolean fromZero,
      double residualNorm,
      int iteration,
      boolean methodDrifts) {
    b = rightHandSide;
    x = iterate;
    drifts = methodDrifts;
    savedAt = iteration;
    isZero = fromZero;
    norm = fromZero ? residualNorm : Double.POSITIVE_INFINITY;
  }

  void stopWatching() {
    b = null;
    x = null;
    drifts = false;
  }

  /** Offers x, whose residual norm has been recomputed. */
  void offerExact(int iteration, double residualNorm) {
    if (residualNorm < norm) {
      save(iteration, residualNorm);
    }
  }

  /**
   * Offers x by the method's estimate. Returns false if b - A x shows that estimate to be wrong.
   */
  boolean offer(int iteration, double estimate) {
    if (x == null || estimate >= 0.5 * norm) {
      return true;
    }
    if (drifts && iteration - savedAt >= SLOW_STEPS) {
      Vector r = vectors.get(1);
      product.accept(x, r);
      if (!(r.axpyAndNorm(-1, requireNonNull(b)) <= 2 * estimate)) {
        return false;
      }
    }
    save(iteration, estimate);
    return true;
  }

  /** Returns the last iteration whose estimate can be believed without a check. */
  int trustedUntil() {
    return drifts ? savedAt + LONGEST_UNCHECKED : Integer.MAX_VALUE;
  }

  private void save(int iteration, double residualNorm) {
    if (x != null) {
      vectors.get(0).copyFrom(x);
      norm = residualNorm;
      savedAt = iteration;
      isZero = false;
    }
  }

  /** Puts the copy into x if it is better than this residual norm, and tells whether it did. */
  boolean restoreIfBetterThan(double residualNorm) {
    if (x == null || !Double.isFinite(norm) || residualNorm <= norm) {
      return false;
    }
    if (isZero) {
      x.fill(0);
    } else {
      x.copyFrom(vectors.get(0));
    }
    return true;
  }

  void release() {
    vectors.close();
  }
}
