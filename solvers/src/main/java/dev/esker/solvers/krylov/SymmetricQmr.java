package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.ResidualBehaviour;

/**
 * Symmetric QMR (Freund and Nachtigal, 1994): the CG recurrence with its iterates smoothed, for a
 * symmetric operator and preconditioner, neither of which need be definite. A step costs one
 * product, one preconditioner application and four reductions.
 */
final class SymmetricQmr extends KrylovSolver {
  private static final ResidualBehaviour BEHAVIOUR = new ResidualBehaviour(500, true);

  SymmetricQmr(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector cgResidual = work.get(0); // The residual of the CG iterate, which is not formed.
    Vector q = work.get(1);
    Vector t = work.get(2);
    Vector d = work.get(3); // The step of x.
    Vector ad = work.get(4); // A d
    cgResidual.copyFrom(r);
    double tau = 1; // The norm of the quasi-residual.
    double theta = 0;
    double previousRho = 0;
    for (boolean first = true; run.continues(); first = false) {
      // A step of CG.
      precondition(run, cgResidual, t);
      double rho = cgResidual.dot(t);
      double beta = first ? 0 : rho / previousRho;
      q.axpby(1, t, beta); // q = M r + beta q
      run.multiply(q, t); // t = A q
      double sigma = q.dot(t);
      if (rho == 0 || sigma == 0) {
        run.breakDown(first);
        return;
      }
      double alpha = rho / sigma;
      double nextTheta = cgResidual.axpyAndNorm(-alpha, t) / tau;

      // Quasi-minimal residual smoothing: d = c^2 alpha q + c^2 theta^2 d.
      double cosineSquared = 1 / (1 + nextTheta * nextTheta);
      tau *= nextTheta * Math.sqrt(cosineSquared);
      d.axpby(cosineSquared * alpha, q, cosineSquared * theta * theta);
      ad.axpby(cosineSquared * alpha, t, cosineSquared * theta * theta);
      double norm = r.axpyAndNorm(-1, ad); // r = r - A d
      if (run.acceptStep(norm)) {
        x.axpy(run.scale(), d); // x = x + d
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
    return BEHAVIOUR;
  }

  @Override
  protected boolean needsSymmetry() {
    return true;
  }
}
