package dev.esker.solvers.krylov;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.ResidualBehaviour;
import java.util.SplittableRandom;

/**
 * IDR(s) with biorthogonal vectors (van Gijzen and Sonneveld, 2011), for any operator in constant
 * memory. A step costs one product, one preconditioner application, two reductions and a few passes
 * over s vectors. With a larger s it comes closer to full GMRES.
 */
final class Idr extends KrylovSolver {
  private static final ResidualBehaviour BEHAVIOUR = new ResidualBehaviour(400, true, true);

  /** Below this cosine the minimising step is lengthened, which keeps the recurrence accurate. */
  private static final double LEAST_COSINE = 0.7;

  private final int s;

  /** The shadow vectors p_k, which are random. */
  private final Vector[] shadows;

  /** The directions u_k, and g_k = A u_k. */
  private final Vector[] u;

  private final Vector[] g;

  /** The lower triangular matrix P^T G, column by column: m[k][i] = p_i . g_k. */
  private final double[][] m;

  /** f = P^T r. */
  private final double[] f;

  /** The coefficients and the operands of one fused vector operation. */
  private final double[] c;

  private final Vector[] operands;

  Idr(Krylov method) {
    super(method);
    s = method.order;
    shadows = new Vector[s];
    u = new Vector[s];
    g = new Vector[s];
    m = new double[s][s];
    f = new double[s];
    c = new double[s + 1];
    operands = new Vector[s + 1];
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    super.setUp(preconditionFrom);
    for (int k = 0; k < s; k++) {
      shadows[k] = resources.replace(shadows[k], operator().newVector());
      shadows[k].setAll(new SplittableRandom(k).doubles(operator().rows(), -1, 1).toArray());
    }
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    for (int k = 0; k < s; k++) {
      u[k] = work.get(2 * k + 2);
      g[k] = work.get(2 * k + 3);
    }
    // omega is 0 in the first round, which has no earlier directions.
    double omega = 0;
    while (run.continues()) {
      r.dots(shadows, s, f);
      double norm = 1;
      for (int k = 0; k < s && run.continues(); k++) {
        newDirection(run, k, omega, r);
        double beta = f[k] / m[k][k];
        if (m[k][k] == 0 || Double.isInfinite(beta)) {
          run.breakDown(omega == 0 && k == 0);
          return;
        }
        norm = r.axpyAndNorm(-beta, g[k]); // r = r - beta g_k
        if (run.acceptStep(norm)) {
          x.axpy(beta * run.scale(), u[k]); // x = x + beta u_k
        }
        for (int i = k + 1; i < s; i++) {
          f[i] -= beta * m[k][i];
        }
      }
      omega = run.continues() ? reduce(run, r, norm, x) : 0;
    }
  }

  /** Finds u_k and g_k, with g_k orthogonal to the shadow vectors before k. */
  private void newDirection(Iteration run, int k, double omega, Vector r) {
    if (omega == 0) {
      precondition(run, r, u[k]);
    } else {
      // v = r - G c and u_k = U c + omega M v, where c solves (P^T G) c = f.
      substitute(f, k, s);
      Vector v = work.get(0);
      Vector z = work.get(1);
      v.copyFrom(r);
      System.arraycopy(g, k, operands, 0, s - k);
      v.combine(c, operands, s - k, 1);
      precondition(run, v, z);
      double oldWeight = -c[0];
      operands[0] = z;
      c[0] = omega;
      for (int i = 1; i < s - k; i++) {
        operands[i] = u[k + i];
        c[i] = -c[i];
      }
      u[k].combine(c, operands, s - k, oldWeight);
    }
    run.multiply(u[k], g[k]);
    g[k].dots(shadows, s, m[k]);
    // Biorthogonalise against the earlier shadow vectors.
    substitute(m[k], 0, k);
    u[k].combine(c, u, k, 1);
    g[k].combine(c, g, k, 1);
    for (int j = 0; j < k; j++) {
      for (int i = k; i < s; i++) {
        m[k][i] += c[j] * m[j][i];
      }
    }
  }

  /**
   * Solves with the triangle of m on the rows {@code [from, to)}, and puts the negated result at
   * the start of c.
   */
  private void substitute(double[] rightSide, int from, int to) {
    for (int i = from; i < to; i++) {
      double sum = rightSide[i];
      for (int j = from; j < i; j++) {
        sum += m[j][i] * c[j - from];
      }
      c[i - from] = -sum / m[i][i];
    }
  }

  /** The dimension reduction step, r = r - omega A M r. Returns omega. */
  private double reduce(Iteration run, Vector r, double norm, Vector x) {
    Vector z = work.get(0);
    Vector t = work.get(1);
    precondition(run, r, z);
    run.multiply(z, t);
    operands[0] = r;
    operands[1] = t;
    t.dots(operands, 2, c);
    double tDotR = c[0];
    double tNorm = Math.sqrt(c[1]);
    if (tNorm == 0) {
      run.restart();
      return 0;
    }
    double omega =
        Math.copySign(Math.max(Math.abs(tDotR) / tNorm, LEAST_COSINE * norm), tDotR) / tNorm;
    if (run.acceptStep(r.axpyAndNorm(-omega, t))) {
      x.axpy(omega * run.scale(), z);
    }
    return omega;
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return BEHAVIOUR;
  }

  @Override
  String settings() {
    return ", " + s + " shadow vectors";
  }
}
