package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.ResidualBehaviour;

/**
 * BiCGStab (van der Vorst, 1992), preconditioned on the right. A step costs two products and two
 * preconditioner applications. After a breakdown it starts again from the true residual.
 */
final class BiCgStab extends KrylovSolver {
  private static final ResidualBehaviour BEHAVIOUR = new ResidualBehaviour(200, true, true);

  /** Below this cosine between r and the shadow residual, the recurrence is rounding noise. */
  private static final double ORTHOGONAL = 1e-15;

  private final Vector[] pair = new Vector[2];
  private final double[] products = new double[2];

  BiCgStab(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector shadow = work.get(0); // The shadow residual, r^_0.
    Vector p = work.get(1);
    Vector v = work.get(2);
    Vector t = work.get(3);
    Vector y = work.get(4);
    Vector z = work.get(5);
    shadow.copyFrom(r);
    p.copyFrom(r);
    double rho = 1; // rho = shadow . r
    for (boolean first = true; run.continues(); first = false) {
      precondition(run, p, y); // y = M p
      run.multiply(y, v); // v = A y
      double alpha = rho / shadow.dot(v);
      if (Double.isInfinite(alpha)) {
        run.breakDown(first);
        return;
      }
      double norm = r.axpyAndNorm(-alpha, v); // s = r - alpha v, stored in r
      if (run.reachesGoal(norm)) {
        run.acceptStep(norm);
        x.axpy(alpha * run.scale(), y);
        return;
      }
      precondition(run, r, z); // z = M s
      run.multiply(z, t); // t = A z
      double omega = minimisingLength(r, t);
      norm = r.axpyAndNorm(-omega, t); // r = s - omega t
      if (!run.acceptStep(norm)) {
        return;
      }
      combine(x, alpha * run.scale(), y, omega * run.scale(), z, 1); // x = x + alpha y + omega z
      double nextRho = shadow.dot(r);
      if (run.continues() && (omega == 0 || Math.abs(nextRho) < ORTHOGONAL * norm)) {
        run.breakDown(first && omega == 0);
        return;
      }
      double beta = nextRho / rho * (alpha / omega);
      combine(p, 1, r, -beta * omega, v, beta); // p = r + beta (p - omega v)
      rho = nextRho;
    }
  }

  /** Returns (t . s) / (t . t), from one reduction. */
  private double minimisingLength(Vector s, Vector t) {
    pair[0] = s;
    pair[1] = t;
    t.dots(pair, 2, products);
    return products[1] == 0 ? 0 : products[0] / products[1];
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return BEHAVIOUR;
  }
}
