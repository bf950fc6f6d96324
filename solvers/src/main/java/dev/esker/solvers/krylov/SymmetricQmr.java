package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.internal.Iteration;
import dev.esker.solvers.internal.ResidualBehaviour;

/**
 * Symmetric QMR (Freund and Nachtigal, 1994): the CG recurrence with its iterates smoothed, for a
 * symmetric operator and preconditioner, neither of which need be definite. A step costs one
 * product, one preconditioner application and four reductions.
 */
final class SymmetricQmr extends KrylovSolver {
  private static final ResidualBehaviour PROGRESS = new ResidualBehaviour(500, true);

  SymmetricQmr(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector lanczos = work.get(0);
    Vector q = work.get(1);
    Vector t = work.get(2);
    Vector d = work.get(3);
    Vector image = work.get(4);
    lanczos.copyFrom(r);
    double tau = 1;
    double theta = 0;
    double previousRho = 0;
    for (boolean first = true; run.continues(); first = false) {
      precondition(lanczos, t);
      double rho = lanczos.dot(t);
      q.axpby(1, t, first ? 0 : rho / previousRho);
      operator().apply(q, t);
      double sigma = q.dot(t);
      if (rho == 0 || sigma == 0) {
        run.breakDown(first);
        return;
      }
      double alpha = rho / sigma;
      double nextTheta = lanczos.axpyAndNorm(-alpha, t) / tau;
      double cosineSquared = 1 / (1 + nextTheta * nextTheta);
      tau *= nextTheta * Math.sqrt(cosineSquared);
      d.axpby(cosineSquared * alpha, q, cosineSquared * theta * theta);
      image.axpby(cosineSquared * alpha, t, cosineSquared * theta * theta);
      if (run.step(r.axpyAndNorm(-1, image))) {
        x.axpy(run.scale(), d);
      }
      theta = nextTheta;
      previousRho = rho;
      if (tau < 1e-17) {
        run.restart();
      }
    }
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return PROGRESS;
  }
}
