package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.ResidualBehaviour;

/**
 * Conjugate residuals (Stiefel, 1955), for a symmetric operator and a definite preconditioner, in
 * whose norm it minimises the residual. A step costs one product, one preconditioner application
 * and three reductions. On an indefinite operator it may break down, where MINRES does not.
 */
final class ConjugateResiduals extends KrylovSolver {
  private static final ResidualBehaviour BEHAVIOUR = new ResidualBehaviour(200, true, true);

  /**
   * z = M r follows a recurrence of its own. It is recomputed each time that the residual has
   * fallen by this factor, before the errors of a float preconditioner matter.
   */
  private static final double RENEWAL = 1e-5;

  ConjugateResiduals(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector z = work.get(0);
    Vector p = work.get(1);
    Vector ap = work.get(2); // A p
    Vector q = work.get(3); // A z, and then M A p
    precondition(run, r, z);
    double previousRho = 0;
    double renewedAt = 1;
    for (boolean first = true; run.continues(); first = false) {
      run.multiply(z, q);
      double rho = z.dot(q); // rho = z . A z
      double beta = first ? 0 : rho / previousRho;
      p.axpby(1, z, beta); // p = z + beta p
      ap.axpby(1, q, beta); // A p = A z + beta A p
      precondition(run, ap, q);
      double alpha = rho / ap.dot(q);
      if (rho == 0 || Double.isInfinite(alpha)) {
        run.breakDown(first);
        return;
      }
      double norm = r.axpyAndNorm(-alpha, ap); // r = r - alpha A p
      if (run.acceptStep(norm)) {
        x.axpy(alpha * run.scale(), p); // x = x + alpha p
      }
      if (norm < RENEWAL * renewedAt) {
        precondition(run, r, z);
        renewedAt = norm;
      } else {
        z.axpy(-alpha, q); // z = z - alpha M A p
      }
      previousRho = rho;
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
