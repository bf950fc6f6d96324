package dev.esker.models.internal;

import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/** A coefficient at the Gauss points of every cell, stored in batches of consecutive cells. */
public final class PointValues {
  /** The cells in a batch: enough for the JIT's vector loops, and few enough to stay in cache. */
  static final int LANES = 64;

  /** By batch, then point, then cell. */
  private final double[][][] values;

  PointValues(Mesh mesh, int points) {
    values = new double[Math.ceilDiv(mesh.cellCount(), LANES)][points][LANES];
  }

  /** Samples a function of three coordinates, which several threads call at once. */
  public static PointValues sample(
      Mesh mesh, int pointsPerAxis, ToDoubleFunction<double[]> function) {
    var basis = new Basis(new Space(mesh, 1, 1), pointsPerAxis);
    var result = new PointValues(mesh, basis.points());
    Parallel.forRange(
        mesh.cellCount(),
        8L * mesh.cellCount() * basis.points(),
        (from, to) -> {
          double[] point = new double[Mesh.AXES];
          for (int cell = from; cell < to; cell++) {
            for (int q = 0; q < basis.points(); q++) {
              for (int axis = 0; axis < mesh.dimension(); axis++) {
                point[axis] =
                    (mesh.firstCell(axis) + mesh.cellIndex(cell, axis)) * mesh.cellSize(axis)
                        + basis.offset(q, axis);
              }
              result.values[cell / LANES][q][cell % LANES] = function.applyAsDouble(point);
            }
          }
        });
    return result;
  }

  /**
   * Evaluates one component of the function whose unknowns start at {@code from} in x.
   *
   * @return its derivative along each axis, and its value at {@link Basis#VALUE}
   */
  public static PointValues[] evaluate(
      Space space, int pointsPerAxis, double[] x, int from, int component) {
    Mesh mesh = space.mesh();
    int points = Math.powExact(pointsPerAxis, mesh.dimension());
    var value = new PointValues(mesh, points);
    PointValues[] kinds = new PointValues[Basis.VALUE + 1];
    Arrays.setAll(kinds, kind -> kind < mesh.dimension() ? new PointValues(mesh, points) : value);
    Parallel.run(
        value.values.length,
        () -> new SumFactorisation(space, pointsPerAxis),
        (basis, batch) -> {
          basis.moveTo(batch);
          basis.interpolate(x, from + component, value.values[batch]);
          for (int axis = 0; axis < mesh.dimension(); axis++) {
            basis.differentiate(axis, value.values[batch], kinds[axis].values[batch]);
          }
        });
    return kinds;
  }

  /**
   * Returns the coefficient that has in each cell the given function of this one's values there.
   */
  public PointValues byCell(Mesh mesh, ToDoubleFunction<double[]> function) {
    double[] own = new double[values[0].length];
    var result = new PointValues(mesh, own.length);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      for (int q = 0; q < own.length; q++) {
        own[q] = get(cell, q);
      }
      double value = function.applyAsDouble(own);
      for (double[] point : result.values[cell / LANES]) {
        point[cell % LANES] = value;
      }
    }
    return result;
  }

  double get(int cell, int point) {
    return values[cell / LANES][point][cell % LANES];
  }

  double[][] batch(int batch) {
    return values[batch];
  }

  long bytes() {
    return (long) Double.BYTES * LANES * values.length * values[0].length;
  }
}
