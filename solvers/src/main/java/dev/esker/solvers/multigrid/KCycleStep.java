package dev.esker.solvers.multigrid;

import dev.esker.Vector;

/**
 * Combines two cycles on one level: the second is run on the residual that the first leaves. W- and
 * F-cycles add the two results. The K-cycle weights them so that the residual is orthogonal to
 * both, as two steps of flexible CG do; minimising the residual's norm instead lets smooth errors
 * stall.
 */
final class KCycleStep {
  private final LevelOperator a;

  /** The first cycle's result c, and A c; and A d for the second's result d. */
  private final Vector c;

  private final Vector ac;
  private final Vector ad;
  private final Vector[] operands = new Vector[3];
  private final double[] products = new double[3];
  private double alpha;
  private double energyOfC;

  KCycleStep(LevelOperator a, LevelResources resources) {
    this.a = a;
    c = resources.add(a.newVector());
    ac = resources.add(a.newVector());
    ad = resources.add(a.newVector());
  }

  /** Keeps the result x, and replaces b by the residual b - alpha A c. */
  void afterFirstCycle(Vector b, Vector x, boolean accelerated) {
    c.copyFrom(x);
    a.apply(c, ac);
    alpha = 1;
    if (accelerated) {
      dots(c, b, 2);
      energyOfC = products[1]; // c . A c
      alpha = energyOfC == 0 ? 0 : products[0] / energyOfC;
    }
    b.axpy(-alpha, ac);
  }

  /** Replaces the second result d by alpha c + beta d. */
  void afterSecondCycle(Vector b, Vector d, boolean accelerated) {
    double beta = 1;
    if (accelerated) {
      a.apply(d, ad);
      double gamma = energyOfC == 0 ? 0 : c.dot(ad) / energyOfC;
      dots(d, b, 3);
      double energy = products[2] - gamma * products[1]; // That of d - gamma c.
      // A second direction that repeats the first leaves only rounding error.
      beta = Math.abs(energy) > 1e-5 * Math.abs(products[2]) ? products[0] / energy : 0;
      alpha -= gamma * beta;
    }
    d.axpby(alpha, c, beta);
  }

  /** Finds the first {@code count} of v . b, v . A c and v . A d, in one reduction. */
  private void dots(Vector v, Vector b, int count) {
    operands[0] = b;
    operands[1] = ac;
    operands[2] = ad;
    v.dots(operands, count, products);
  }
}
