package dev.esker.solvers.internal;

import dev.esker.Vector;
import dev.esker.solvers.vectors.internal.Workspace;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** Estimates an operator's dominant eigenvalue from a few Arnoldi steps, from a seeded start. */
public final class Spectrum {
  private Spectrum() {}

  /**
   * Returns the signed estimate, which tends to be a little too small in size; 1 if there is none.
   *
   * @param action sets its second vector to the operator times its first
   */
  public static double dominant(
      Supplier<Vector> newVector, BiConsumer<Vector, Vector> action, int steps) {
    double[][] hessenberg = new double[steps][steps + 1];
    Vector[] basis = new Vector[steps + 1];
    int size = 0;
    try (var work = new Workspace(newVector)) {
      basis[0] = work.get(0);
      basis[0].setAll(noise(basis[0].size()));
      double norm = basis[0].norm();
      double[] minus = new double[steps];
      while (size < steps && norm > 0) {
        basis[size].scale(1 / norm);
        Vector w = work.get(size + 1);
        action.accept(basis[size], w);
        double[] column = hessenberg[size++];
        w.dots(basis, size, column);
        Arrays.setAll(minus, i -> -column[i]);
        norm = w.combineAndNorm(minus, basis, size, 1);
        column[size] = norm;
        basis[size] = w;
        if (norm < 1e-5 * Math.abs(column[size - 1])) {
          break;
        }
      }
    }
    double estimate = power(hessenberg, size);
    return Double.isFinite(estimate) && estimate != 0 ? estimate : 1;
  }

  private static double[] noise(int size) {
    var random = new SplittableRandom(size);
    double[] values = new double[size];
    for (int i = 0; i < size; i++) {
      values[i] = random.nextDouble() - 0.5;
    }
    return values;
  }

  /** Runs the power method on the small matrix, which is given column by column. */
  private static double power(double[][] columns, int size) {
    double[] x = new double[size];
    Arrays.fill(x, 0, Math.min(size, 1), 1);
    double estimate = 0;
    for (int step = 0; step < 100; step++) {
      double[] y = new double[size];
      double along = 0;
      double norm = 0;
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          y[i] += columns[j][i] * x[j];
        }
        along += y[i] * x[i];
        norm = Math.hypot(norm, y[i]);
      }
      for (int i = 0; i < size; i++) {
        x[i] = y[i] / norm;
      }
      estimate = Math.copySign(norm, along);
    }
    return estimate;
  }
}
