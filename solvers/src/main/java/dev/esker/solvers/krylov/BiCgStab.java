package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.internal.Iteration;
import dev.esker.solvers.internal.ResidualBehaviour;

/**
 * BiCGStab (van der Vorst, 1992), preconditioned on the right. A step costs two products and two
 * preconditioner applications. After a breakdown it starts again from the true residual.
 */
final class BiCgStab extends KrylovSolver {
  private static final ResidualBehaviour PROGRESS = new ResidualBehaviour(200, true, true);

  /** Below this cosine between r and the shadow residual, the recurrence is rounding noise. */
  private static final double ORTHOGONAL = 1e-15;

  private final Vector[] pair = new Vector[2];
  private final double[] numbers = new double[2];

  BiCgStab(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector shadow = work.get(0);
    Vector p = work.get(1);
    Vector v = work.get(2);
    Vector t = work.get(3);
    Vector y = work.get(4);
    Vector z = work.get(5);
    shadow.copyFrom(r);
    p.copyFrom(r);
    double rho = 1;
    for (boolean first = true; run.continues(); first = false) {
      precondition(p, y);
      operator().apply(y, v);
      double alpha = rho / shadow.dot(v);
      if (Double.isInfinite(alpha)) {
        run.breakDown(first);
        return;
      }
      double norm = r.axpyAndNorm(-alpha, v);
      if (run.reachesGoal(norm)) {
        run.step(norm);
        x.axpy(alpha * run.scale(), y);
        return;
      }
      precondition(r, z);
      operator().apply(z, t);
      pair[0] = r;
      pair[1] = t;
      t.dots(pair, 2, numbers);
      double omega = numbers[1] == 0 ? 0 : numbers[0] / numbers[1];
      norm = r.axpyAndNorm(-omega, t);
      if (!run.step(norm)) {
        return;
      }
      combine(x, alpha * run.scale(), y, omega * run.scale(), z, 1);
      double nextRho = shadow.dot(r);
      if (run.continues() && (omega == 0 || Math.abs(nextRho) < ORTHOGONAL * norm)) {
        run.breakDown(first && omega == 0);
        return;
      }
      double beta = nextRho / rho * (alpha / omega);
      combine(p, 1, r, -beta * omega, v, beta);
      rho = nextRho;
    }
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return PROGRESS;
  }
}
