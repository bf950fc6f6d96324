package dev.esker.models.internal;

import java.util.Arrays;

/** A space's scalar shape functions, tabulated at the Gauss points of one cell. */
public final class Basis {
  /** Passed in place of an axis, to ask for a function's value and not for a derivative. */
  public static final int VALUE = Mesh.AXES;

  private final int functions;
  private final double[] weights;
  private final double[][] offsets;

  /** By point, then derivative or value, then function. */
  private final double[][][] table;

  public Basis(Space space, int pointsPerAxis) {
    Mesh mesh = space.mesh();
    var rule = new GaussRule(pointsPerAxis);
    int degree = space.degree();
    functions = space.cellSize() / space.components();
    weights = new double[Math.powExact(pointsPerAxis, mesh.dimension())];
    offsets = new double[weights.length][Mesh.AXES];
    table = new double[weights.length][VALUE + 1][functions];
    for (int q = 0; q < weights.length; q++) {
      weights[q] = 1;
      for (double[] row : table[q]) {
        Arrays.fill(row, 1);
      }
      for (int axis = 0; axis < mesh.dimension(); axis++) {
        int point = digit(q, pointsPerAxis, axis);
        double x = rule.points[point];
        double h = mesh.cellSize(axis);
        weights[q] *= rule.weights[point] * h;
        offsets[q][axis] = x * h;
        for (int a = 0; a < functions; a++) {
          int node = digit(a, degree + 1, axis);
          for (int kind = 0; kind <= VALUE; kind++) {
            table[q][kind][a] *=
                kind == axis
                    ? Lagrange.derivative(degree, node, x) / h
                    : Lagrange.value(degree, node, x);
          }
        }
      }
    }
  }

  private static int digit(int number, int base, int place) {
    return number / Math.powExact(base, place) % base;
  }

  public int functions() {
    return functions;
  }

  public int points() {
    return weights.length;
  }

  /** Returns a point's weight, which includes the cell's volume. */
  public double weight(int point) {
    return weights[point];
  }

  /** Returns how far a point is from the cell's lowest corner, along an axis. */
  public double offset(int point, int axis) {
    return offsets[point][axis];
  }

  /** Returns every function's derivative along an axis, or its {@link #VALUE}, at a point. */
  public double[] at(int point, int kind) {
    return table[point][kind];
  }
}
