package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.ResidualBehaviour;

/**
 * MINRES (Paige and Saunders, 1975), for a symmetric operator and a definite preconditioner. A step
 * costs one product, one preconditioner application and three reductions. The method minimises the
 * preconditioner's norm, so the plain residual is carried along by a recurrence of its own.
 */
final class Minres extends KrylovSolver {
  private static final ResidualBehaviour BEHAVIOUR = new ResidualBehaviour(500, true);
  private static final double SINGULAR = 1e-10;

  /** The Lanczos vectors, the directions w, and A w. */
  private final Recurrence lanczos = new Recurrence();

  private final Recurrence w = new Recurrence();
  private final Recurrence aw = new Recurrence();

  Minres(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector z = work.get(0); // M times the latest Lanczos vector
    Vector av = work.get(1); // A v
    Vector v = work.get(8);
    lanczos.restart(work.get(2), work.get(3));
    w.restart(work.get(4), work.get(5));
    aw.restart(work.get(6), work.get(7));
    lanczos.last().copyFrom(r);
    precondition(run, r, z);
    double rho = r.dot(z);
    double sign = Math.signum(rho); // -1 under a negative definite preconditioner
    double beta = Math.sqrt(Math.abs(rho));
    double previousBeta = beta;
    double cosine = -1;
    double sine = 0;
    double deltaBar = 0;
    double epsilon = 0;
    double phiBar = beta;
    double largestGamma = 0;
    for (boolean first = true; run.continues(); first = false) {
      if (beta == 0) {
        run.breakDown(first);
        return;
      }
      // The Lanczos step gives the next column (beta, alpha, beta) of the tridiagonal matrix.
      v.axpby(sign / beta, z, 0);
      run.multiply(v, av);
      double alpha = v.dot(av);
      lanczos.advance(1, av, -alpha / beta, -beta / previousBeta);
      precondition(run, lanczos.last(), z);
      double betaSquared = sign * lanczos.last().dot(z);
      if (betaSquared < -SINGULAR * alpha * alpha) {
        run.stop(StopReason.INDEFINITE_PRECONDITIONER);
        return;
      }
      previousBeta = beta;
      beta = Math.sqrt(Math.max(betaSquared, 0));

      // Givens rotations turn it into the column (epsilon, delta, gamma) of a triangular one.
      double delta = cosine * deltaBar + sine * alpha;
      double gammaBar = sine * deltaBar - cosine * alpha;
      double gamma = Math.hypot(gammaBar, beta);
      largestGamma = Math.max(largestGamma, gamma);
      if (gamma <= SINGULAR * largestGamma) {
        run.restart();
        return;
      }
      // w_k = (v - delta w_(k-1) - epsilon w_(k-2)) / gamma
      w.advance(1 / gamma, v, -delta / gamma, -epsilon / gamma);
      aw.advance(1 / gamma, av, -delta / gamma, -epsilon / gamma);
      epsilon = sine * beta;
      deltaBar = -cosine * beta;
      cosine = gammaBar / gamma;
      sine = beta / gamma;
      double phi = cosine * phiBar;
      phiBar *= sine;
      double norm = r.axpyAndNorm(-phi, aw.last()); // r = r - phi A w
      if (run.acceptStep(norm)) {
        x.axpy(phi * run.scale(), w.last()); // x = x + phi w
      }
    }
  }

  /** The last two vectors of a three-term recurrence. A new one overwrites the one before last. */
  private final class Recurrence {
    private final Vector[] vectors = new Vector[2];
    private int last;

    void restart(Vector first, Vector second) {
      vectors[0] = first;
      vectors[1] = second;
      first.fill(0);
      second.fill(0);
      last = 0;
    }

    Vector last() {
      return vectors[last];
    }

    /** Appends a u + b (the last vector) + c (the one before it). */
    void advance(double a, Vector u, double b, double c) {
      combine(vectors[1 - last], a, u, b, last(), c);
      last = 1 - last;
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
