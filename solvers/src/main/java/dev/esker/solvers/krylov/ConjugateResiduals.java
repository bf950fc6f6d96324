package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.internal.Iteration;
import dev.esker.solvers.internal.ResidualBehaviour;

/**
 * Conjugate residuals (Stiefel, 1955), for a symmetric operator and a definite preconditioner, in
 * whose norm it minimises the residual. A step costs one product, one preconditioner application
 * and three reductions. On an indefinite operator it may break down, where MINRES does not.
 */
final class ConjugateResiduals extends KrylovSolver {
  private static final ResidualBehaviour PROGRESS = new ResidualBehaviour(200, true, true);

  /**
   * The preconditioned residual is only updated, so it is renewed before a float preconditioner's
   * errors matter.
   */
  private static final double RENEWAL = 1e-5;

  ConjugateResiduals(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector z = work.get(0);
    Vector p = work.get(1);
    Vector image = work.get(2);
    Vector q = work.get(3);
    precondition(r, z);
    double previousRho = 0;
    double renewedAt = 1;
    while (run.continues()) {
      operator().apply(z, q);
      double rho = z.dot(q);
      double beta = previousRho == 0 ? 0 : rho / previousRho;
      p.axpby(1, z, beta);
      image.axpby(1, q, beta);
      precondition(image, q);
      double alpha = rho / image.dot(q);
      if (rho == 0 || Double.isInfinite(alpha)) {
        run.breakDown(previousRho == 0);
        return;
      }
      double norm = r.axpyAndNorm(-alpha, image);
      if (run.step(norm)) {
        x.axpy(alpha * run.scale(), p);
      }
      if (norm < RENEWAL * renewedAt) {
        precondition(r, z);
        renewedAt = norm;
      } else {
        z.axpy(-alpha, q);
      }
      previousRho = rho;
    }
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return PROGRESS;
  }
}
