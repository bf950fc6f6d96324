package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.internal.Iteration;
import dev.esker.solvers.internal.ResidualBehaviour;

/**
 * Restarted generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), for any operator
 * and a preconditioner that may vary. It finds what flexible GMRES finds, and has x and the
 * residual at every step, for one more pass over the basis. It stalls where GMRES only pauses.
 */
final class Gcr extends KrylovSolver {
  /**
   * An image that orthogonalising shrinks by more than this is done again; by more than its square,
   * dropped.
   */
  private static final double CANCELLED = 1e-6;

  private final Vector[] directions;
  private final Vector[] images;
  private final double[] along;
  private final ResidualBehaviour progress;

  Gcr(Krylov method) {
    super(method);
    directions = new Vector[method.restart];
    images = new Vector[method.restart];
    along = new double[method.restart];
    progress = new ResidualBehaviour(2 * Math.max(method.restart, 30), false);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    double largest = 0;
    for (int j = 0; j < method.restart && run.continues(); j++) {
      directions[j] = work.get(2 * j);
      images[j] = work.get(2 * j + 1);
      precondition(r, directions[j]);
      operator().apply(directions[j], images[j]);
      double before = images[j].norm();
      double norm = orthogonalise(j);
      norm = norm < 1e3 * CANCELLED * before ? orthogonalise(j) : norm;
      largest = Math.max(largest, before / directions[j].norm());
      if (norm <= CANCELLED * CANCELLED * Math.max(before, largest * directions[j].norm())) {
        run.restart();
        return;
      }
      images[j].scale(1 / norm);
      directions[j].scale(1 / norm);
      double alpha = r.dot(images[j]);
      if (run.step(r.axpyAndNorm(-alpha, images[j]))) {
        x.axpy(alpha * run.scale(), directions[j]);
      }
    }
  }

  /**
   * Makes image j orthogonal to those before it, changes its direction to match, and returns its
   * norm.
   */
  private double orthogonalise(int j) {
    images[j].dots(images, j, along);
    for (int i = 0; i < j; i++) {
      along[i] = -along[i];
    }
    directions[j].combine(along, directions, j, 1);
    return images[j].combineAndNorm(along, images, j, 1);
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return progress;
  }

  @Override
  String settings() {
    return ", restart " + method.restart;
  }
}
