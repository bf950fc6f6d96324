package dev.esker.cli.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Linear elements on the tetrahedra of a cube, for the {@link Training}. Random coefficients, holes
 * and a local shuffle of the nodes make the matrices look like those of an unstructured mesh.
 */
final class TrainingMesh {
  /** The orders in which the six tetrahedra of a cell step along the axes (Kuhn, 1960). */
  private static final int[][] PATHS = {
    {0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}
  };

  private static final int SHUFFLED = 40;
  private static final double HOLES = 0.15;

  /** One entry of an element's matrix, from the gradients of a test and a trial function. */
  private interface Form {
    double of(double[] test, int i, double[] trial, int j);
  }

  private final int side;
  private final int[] number;

  /** Takes the number of nodes along an edge. */
  TrainingMesh(int side) {
    this.side = side;
    number = IntStream.range(0, side * side * side).toArray();
    var random = new SplittableRandom(1);
    for (int node = 0; node < number.length; node++) {
      int other = node + random.nextInt(Math.min(SHUFFLED, number.length - node));
      int moved = number[other];
      number[other] = number[node];
      number[node] = moved;
    }
  }

  /** Returns diffusion, with convection along x at this speed. */
  Csr transport(double speed) {
    return assemble(1, (test, _, trial, _) -> dot(test, trial) + speed * (1 + test[0]) * trial[0]);
  }

  Csr elasticity() {
    return assemble(
        3,
        (test, i, trial, j) ->
            (i == j ? dot(test, trial) : 0) + test[i] * trial[j] + test[j] * trial[i]);
  }

  private static double dot(double[] u, double[] v) {
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  }

  /** The bottom face is held by springs, and so is any node that the holes have cut off. */
  private Csr assemble(int components, Form form) {
    CsrBuilder builder = Csr.builder(components * number.length, components * number.length);
    var random = new SplittableRandom(2);
    for (int node = 0; node < number.length; node++) {
      for (int row = components * number[node]; row < components * (number[node] + 1); row++) {
        builder.add(row, row, node < side * side ? 10 : 1e-4);
      }
      boolean hasCell =
          node % side < side - 1 && node / side % side < side - 1 && node / side / side < side - 1;
      for (int[] path : PATHS) {
        if (hasCell && random.nextDouble() > HOLES) {
          addElement(builder, node, path, components, random.nextDouble(1, 2), form);
        }
      }
    }
    return builder.build();
  }

  private void addElement(
      CsrBuilder builder, int corner, int[] path, int components, double coefficient, Form form) {
    int[] stride = {1, side, side * side};
    int[] nodes = {corner, 0, 0, 0};
    double[][] gradients = new double[4][3];
    for (int step = 0; step < 3; step++) {
      nodes[step + 1] = nodes[step] + stride[path[step]];
      // The cube is sheared, so that no coupling vanishes.
      for (int axis = 0; axis < 3; axis++) {
        double slope = axis == path[step] ? 1 : -0.1;
        gradients[step][axis] -= slope;
        gradients[step + 1][axis] += slope;
      }
    }
    for (int row = 0; row < 4 * components; row++) {
      for (int column = 0; column < 4 * components; column++) {
        builder.add(
            components * number[nodes[row % 4]] + row / 4,
            components * number[nodes[column % 4]] + column / 4,
            coefficient * form.of(gradients[row % 4], row / 4, gradients[column % 4], column / 4));
      }
    }
  }
}
