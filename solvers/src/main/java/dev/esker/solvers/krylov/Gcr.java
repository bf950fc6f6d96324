package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.ResidualBehaviour;

/**
 * Restarted generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), for any operator
 * and a preconditioner that may vary. It finds what flexible GMRES finds, and has x and the
 * residual at every step, for one more pass over the basis. It stalls where GMRES only pauses.
 */
final class Gcr extends KrylovSolver {
  /** If Gram-Schmidt leaves less than this share of a vector, it takes a second pass. */
  private static final double REORTHOGONALISE = 1e-3;

  /** If it leaves less than this share, the vector is rounding error, and the cycle ends. */
  private static final double DEPENDENT = 1e-12;

  /** The search p p_j, and the orthonormal q_j = A p_j. */
  private final Vector[] p;

  private final Vector[] q;
  private final double[] beta;
  private final ResidualBehaviour behaviour;

  Gcr(Krylov method) {
    super(method);
    p = new Vector[method.restart];
    q = new Vector[method.restart];
    beta = new double[method.restart];
    behaviour = new ResidualBehaviour(2 * Math.max(method.restart, 30), false);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    double operatorNorm = 0; // The largest |A p| / |p| so far.
    for (int j = 0; j < method.restart && run.continues(); j++) {
      p[j] = work.get(2 * j);
      q[j] = work.get(2 * j + 1);
      precondition(run, r, p[j]); // p_j = M r
      run.multiply(p[j], q[j]);
      double before = q[j].norm();
      double length = orthogonalise(j);
      if (length < REORTHOGONALISE * before) {
        length = orthogonalise(j);
      }
      double pNorm = p[j].norm();
      operatorNorm = Math.max(operatorNorm, before / pNorm);
      if (length <= DEPENDENT * Math.max(before, operatorNorm * pNorm)) {
        run.restart();
        return;
      }
      q[j].scale(1 / length);
      p[j].scale(1 / length);
      double alpha = r.dot(q[j]);
      double norm = r.axpyAndNorm(-alpha, q[j]); // r = r - alpha q_j
      if (run.acceptStep(norm)) {
        x.axpy(alpha * run.scale(), p[j]); // x = x + alpha p_j
      }
    }
  }

  /** Makes q_j orthogonal to those before it, changes p_j to match, and returns the norm of q_j. */
  private double orthogonalise(int j) {
    q[j].dots(q, j, beta);
    for (int i = 0; i < j; i++) {
      beta[i] = -beta[i];
    }
    p[j].combine(beta, p, j, 1);
    return q[j].combineAndNorm(beta, q, j, 1);
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return behaviour;
  }

  @Override
  String settings() {
    return ", restart " + method.restart;
  }
}
