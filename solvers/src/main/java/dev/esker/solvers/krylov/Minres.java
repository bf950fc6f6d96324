package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.internal.Iteration;
import dev.esker.solvers.internal.ResidualBehaviour;

/**
 * MINRES (Paige and Saunders, 1975), for a symmetric operator and a definite preconditioner. A step
 * costs one product, one preconditioner application and three reductions. The method minimises the
 * preconditioner's norm, so the plain residual is carried along by a recurrence of its own.
 */
final class Minres extends KrylovSolver {
  private static final ResidualBehaviour PROGRESS = new ResidualBehaviour(500, true);
  private static final double SINGULAR = 1e-10;

  Minres(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector z = work.get(0);
    Vector product = work.get(1);
    // Each recurrence keeps two vectors, and the new one overwrites the older: hence the parities.
    for (int i = 2; i < 8; i++) {
      work.get(i).fill(0);
    }
    work.get(2).copyFrom(r);
    precondition(r, z);
    double rho = r.dot(z);
    double sign = Math.signum(rho);
    double beta = Math.sqrt(Math.abs(rho));
    double previousBeta = beta;
    double cosine = -1;
    double sine = 0;
    double deltaBar = 0;
    double epsilon = 0;
    double phiBar = beta;
    double largest = 0;
    for (int step = 0; run.continues(); step++) {
      if (beta == 0) {
        run.breakDown(step == 0);
        return;
      }
      int older = 1 - step % 2;
      Vector lanczos = work.get(3 - older);
      Vector next = work.get(2 + older);
      Vector v = work.get(8);
      v.axpby(sign / beta, z, 0);
      operator().apply(v, product);
      double alpha = v.dot(product);
      combine(next, 1, product, -alpha / beta, lanczos, -beta / previousBeta);
      precondition(next, z);
      double square = sign * next.dot(z);
      if (square < -SINGULAR * alpha * alpha) {
        run.stop(StopReason.INDEFINITE_PRECONDITIONER);
        return;
      }
      previousBeta = beta;
      beta = Math.sqrt(Math.max(square, 0));

      double delta = cosine * deltaBar + sine * alpha;
      double gammaBar = sine * deltaBar - cosine * alpha;
      double gamma = Math.hypot(gammaBar, beta);
      largest = Math.max(largest, gamma);
      if (gamma <= SINGULAR * largest) {
        run.restart();
        return;
      }
      Vector w = work.get(4 + older);
      Vector image = work.get(6 + older);
      combine(w, 1 / gamma, v, -delta / gamma, work.get(5 - older), -epsilon / gamma);
      combine(image, 1 / gamma, product, -delta / gamma, work.get(7 - older), -epsilon / gamma);
      epsilon = sine * beta;
      deltaBar = -cosine * beta;
      cosine = gammaBar / gamma;
      sine = beta / gamma;
      double phi = cosine * phiBar;
      phiBar *= sine;
      if (run.step(r.axpyAndNorm(-phi, image))) {
        x.axpy(phi * run.scale(), w);
      }
    }
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return PROGRESS;
  }
}
