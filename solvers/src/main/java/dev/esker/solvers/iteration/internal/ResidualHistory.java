package dev.esker.solvers.iteration.internal;

import java.util.Arrays;
import java.util.List;

/** The relative residual at the start of a solve and after each iteration. */
final class ResidualHistory {
  private double[] residuals = new double[256];
  private int size;

  void clear() {
    size = 0;
  }

  void add(double residual) {
    if (size == residuals.length) {
      residuals = Arrays.copyOf(residuals, 2 * size);
    }
    residuals[size++] = residual;
  }

  /** Returns the number of iterations so far, as the first entry is that of the guess. */
  int iterations() {
    return size - 1;
  }

  double first() {
    return residuals[0];
  }

  double latest() {
    return residuals[size - 1];
  }

  List<Double> toList() {
    return Arrays.stream(residuals, 0, size).boxed().toList();
  }
}
