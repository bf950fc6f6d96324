package dev.esker.solvers.krylov;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.internal.Iteration;
import dev.esker.solvers.internal.ResidualBehaviour;
import java.util.SplittableRandom;

/**
 * IDR(s) with biorthogonal vectors (van Gijzen and Sonneveld, 2011), for any operator in constant
 * memory. A step costs one product, one preconditioner application, two reductions and a few passes
 * over s vectors. With a larger s it comes closer to full GMRES.
 */
final class Idr extends KrylovSolver {
  private static final ResidualBehaviour PROGRESS = new ResidualBehaviour(400, true, true);

  /** Below this cosine the minimising step is lengthened, which keeps the recurrence accurate. */
  private static final double LEAST_COSINE = 0.7;

  private final int s;
  private final Vector[] shadows;

  /** The directions and their images; m[k] holds the shadows' products with image k, from k on. */
  private final Vector[] directions;

  private final Vector[] images;
  private final double[][] m;
  private final double[] f;
  private final double[] c;
  private final Vector[] operands;

  Idr(Krylov method) {
    super(method);
    s = method.order;
    shadows = new Vector[s];
    directions = new Vector[s];
    images = new Vector[s];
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
      directions[k] = work.get(2 * k + 2);
      images[k] = work.get(2 * k + 3);
    }
    // Zero stands for the first round, which has no earlier directions.
    double omega = 0;
    while (run.continues()) {
      r.dots(shadows, s, f);
      double norm = 1;
      for (int k = 0; k < s && run.continues(); k++) {
        newDirection(k, omega, r);
        double beta = f[k] / m[k][k];
        if (m[k][k] == 0 || Double.isInfinite(beta)) {
          run.breakDown(omega == 0 && k == 0);
          return;
        }
        norm = r.axpyAndNorm(-beta, images[k]);
        if (run.step(norm)) {
          x.axpy(beta * run.scale(), directions[k]);
        }
        for (int i = k + 1; i < s; i++) {
          f[i] -= beta * m[k][i];
        }
      }
      omega = run.continues() ? reduce(run, r, norm, x) : 0;
    }
  }

  private void newDirection(int k, double omega, Vector r) {
    if (omega == 0) {
      precondition(r, directions[k]);
    } else {
      substitute(f, k, s);
      Vector v = work.get(0);
      Vector z = work.get(1);
      v.copyFrom(r);
      System.arraycopy(images, k, operands, 0, s - k);
      v.combine(c, operands, s - k, 1);
      precondition(v, z);
      double own = -c[0];
      operands[0] = z;
      c[0] = omega;
      for (int i = 1; i < s - k; i++) {
        operands[i] = directions[k + i];
        c[i] = -c[i];
      }
      directions[k].combine(c, operands, s - k, own);
    }
    operator().apply(directions[k], images[k]);
    images[k].dots(shadows, s, m[k]);
    substitute(m[k], 0, k);
    directions[k].combine(c, directions, k, 1);
    images[k].combine(c, images, k, 1);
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
  private void substitute(double[] load, int from, int to) {
    for (int i = from; i < to; i++) {
      double sum = load[i];
      for (int j = from; j < i; j++) {
        sum += m[j][i] * c[j - from];
      }
      c[i - from] = -sum / m[i][i];
    }
  }

  /** Takes the step into the next, smaller space, and returns its length. */
  private double reduce(Iteration run, Vector r, double norm, Vector x) {
    Vector z = work.get(0);
    Vector t = work.get(1);
    precondition(r, z);
    operator().apply(z, t);
    operands[0] = r;
    operands[1] = t;
    t.dots(operands, 2, c);
    double length = Math.sqrt(c[1]);
    if (length == 0) {
      run.restart();
      return 0;
    }
    double omega =
        Math.copySign(Math.max(Math.abs(c[0]) / length, LEAST_COSINE * norm), c[0]) / length;
    if (run.step(r.axpyAndNorm(-omega, t))) {
      x.axpy(omega * run.scale(), z);
    }
    return omega;
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return PROGRESS;
  }

  @Override
  String settings() {
    return ", " + s + " shadow vectors";
  }
}
