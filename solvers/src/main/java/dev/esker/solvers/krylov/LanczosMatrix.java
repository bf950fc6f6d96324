package dev.esker.solvers.krylov;

import java.util.Arrays;

/**
 * The tridiagonal matrix that CG's coefficients define (Saad, 2003, section 6.7.3). Its extreme
 * eigenvalues approach those of the preconditioned operator from the inside.
 */
final class LanczosMatrix {
  private double[] diagonal = new double[64];

  /** The square of the entry that joins each row to the one before it. */
  private double[] couplingSquared = new double[64];

  private double previousAlpha;
  private int size;

  void clear() {
    size = 0;
  }

  /** Takes a step's length, and the beta with which its direction was made. */
  void add(double alpha, double beta) {
    if (size == diagonal.length) {
      diagonal = Arrays.copyOf(diagonal, 2 * size);
      couplingSquared = Arrays.copyOf(couplingSquared, 2 * size);
    }
    double carried = size == 0 ? 0 : Math.abs(beta) / previousAlpha;
    diagonal[size] = 1 / Math.abs(alpha) + carried;
    couplingSquared[size] = size == 0 ? 0 : carried / previousAlpha;
    previousAlpha = Math.abs(alpha);
    size++;
  }

  /**
   * Returns the smallest eigenvalue's size to about 1%, by bisection of its logarithm; NaN if
   * empty.
   */
  double smallestEigenvalue() {
    if (size == 0) {
      return Double.NaN;
    }
    double high = diagonal[0];
    double low = 1e-17 * high;
    while (high > 1.01 * low && Double.isFinite(high) && low > 0) {
      double middle = Math.sqrt(low) * Math.sqrt(high);
      if (isAbove(middle)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  /** Tells whether all eigenvalues are above a shift, by the pivots of the shifted matrix. */
  private boolean isAbove(double shift) {
    double pivot = 1;
    for (int i = 0; i < size && pivot > 0; i++) {
      pivot = diagonal[i] - shift - couplingSquared[i] / pivot;
    }
    return pivot > 0;
  }
}
