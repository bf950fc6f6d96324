package dev.esker.solvers.krylov;

import java.util.Arrays;

/** GMRES's small problem, min |e_1 - H y|, kept triangular by Givens rotations as H grows. */
final class LeastSquares {
  private static final double EPSILON = Math.ulp(1.0);

  private static final int POWER_STEPS = 8;

  private final double[][] columns;
  private final double[] cosines;
  private final double[] sines;
  private final double[] rightSide;
  private final double[] y;
  private double largest;
  private double noise;
  private int size;

  LeastSquares(int most) {
    columns = new double[most][0];
    cosines = new double[most];
    sines = new double[most];
    rightSide = new double[most + 1];
    y = new double[most + 1];
  }

  void clear() {
    size = 0;
    largest = 0;
    rightSide[0] = 1;
  }

  int size() {
    return size;
  }

  /** Returns the array in which to put the next column of H. */
  double[] nextColumn() {
    if (columns[size].length == 0) {
      columns[size] = new double[size + 2];
    }
    return columns[size];
  }

  /** Takes the next column in, unless what it gains is rounding noise; the cycle must then end. */
  boolean addColumn() {
    double[] h = columns[size];
    for (int i = 0; i < size; i++) {
      rotate(h, i);
      largest = Math.max(largest, Math.abs(h[i]));
    }
    double pivot = Math.hypot(h[size], h[size + 1]);
    if (pivot <= 4 * EPSILON * largest) {
      return false;
    }
    double before = residual();
    largest = Math.max(largest, pivot);
    cosines[size] = h[size] / pivot;
    sines[size] = h[size + 1] / pivot;
    h[size] = pivot;
    rightSide[size + 1] = -sines[size] * rightSide[size];
    rightSide[size] *= cosines[size];
    size++;
    noise = noise();
    if (isAtRoundingLevel() && noise > before - residual()) {
      size--;
      return false;
    }
    return true;
  }

  private void rotate(double[] v, int i) {
    double upper = cosines[i] * v[i] + sines[i] * v[i + 1];
    v[i + 1] = cosines[i] * v[i + 1] - sines[i] * v[i];
    v[i] = upper;
  }

  /**
   * Estimates the smallest |eigenvalue| of the operator, or returns NaN if H is empty. It runs the
   * power method on the pseudo-inverse of H, and takes a mean growth, as the eigenvalue may be
   * complex.
   */
  double smallestHarmonicRitzValue() {
    if (size == 0) {
      return Double.NaN;
    }
    Arrays.fill(y, 0, size, 1);
    double logGrowth = 0;
    for (int step = 0; step < 2 * POWER_STEPS; step++) {
      y[size] = 0;
      for (int i = 0; i < size; i++) {
        rotate(y, i);
      }
      substitute();
      double growth = 0;
      for (int i = 0; i < size; i++) {
        growth = Math.max(growth, Math.abs(y[i]));
      }
      for (int i = 0; i < size; i++) {
        y[i] /= growth;
      }
      logGrowth += step < POWER_STEPS ? 0 : Math.log(growth);
    }
    return Math.exp(-logGrowth / POWER_STEPS);
  }

  double residual() {
    return Math.abs(rightSide[size]);
  }

  /** Tells whether y has grown so large that rounding it costs as much as the residual left. */
  boolean isAtRoundingLevel() {
    return noise >= residual();
  }

  private double noise() {
    solve();
    double most = 0;
    for (int i = 0; i < size; i++) {
      most = Math.max(most, Math.abs(y[i]));
    }
    return 100 * EPSILON * largest * most;
  }

  /** Returns the minimiser, in an array that the caller may change. */
  double[] solve() {
    System.arraycopy(rightSide, 0, y, 0, size);
    substitute();
    return y;
  }

  /** y = R^-1 y, for the triangular factor R. */
  private void substitute() {
    for (int j = size - 1; j >= 0; j--) {
      y[j] /= columns[j][j];
      for (int i = 0; i < j; i++) {
        y[i] -= columns[j][i] * y[j];
      }
    }
  }
}
