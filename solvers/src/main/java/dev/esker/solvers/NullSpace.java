package dev.esker.solvers;

import dev.esker.error.InvalidInputException;
import java.util.Arrays;

/** Vectors that an operator maps to zero, or nearly so. They need not be orthogonal. */
public final class NullSpace {

  private final double[][] vectors;

  /** With no vectors, the number of unknowns at a node, each of which has its constant. */
  private final int components;

  private NullSpace(double[][] vectors) {
    this(vectors, 0);
  }

  private NullSpace(double[][] vectors, int components) {
    this.vectors = vectors;
    this.components = components;
  }

  /** Returns the constant vector, of any length. */
  public static NullSpace constants() {
    return translations(1);
  }

  /** Returns one constant for each of a node's consecutive unknowns, of any length. */
  public static NullSpace translations(int blockSize) {
    if (blockSize < 1) {
      throw new InvalidInputException("the block size must be at least 1, not " + blockSize);
    }
    return new NullSpace(new double[0][], blockSize);
  }

  /** Copies the given vectors. */
  public static NullSpace of(double[]... vectors) {
    if (vectors.length == 0) {
      throw new InvalidInputException("a null space needs at least one vector");
    }
    double[][] copies = new double[vectors.length][];
    for (int k = 0; k < vectors.length; k++) {
      copies[k] = requireFinite(vectors[k], "null-space vector " + k).clone();
    }
    return new NullSpace(copies);
  }

  /**
   * Returns the translations and rotations of a body whose displacements are numbered node by node.
   * It rotates about its first node, which keeps digits when it is far from the origin.
   *
   * @param dimension 2 or 3
   * @param coordinates those of each node in turn
   */
  public static NullSpace rigidBody(int dimension, double[] coordinates) {
    return rigidBody(dimension, coordinates, Arrays.copyOf(coordinates, 3));
  }

  /**
   * The same with a given centre of rotation. Ranks that each hold a part of the body must name the
   * same one.
   */
  public static NullSpace rigidBody(int dimension, double[] coordinates, double[] centre) {
    int n = coordinates.length;
    if (dimension < 2 || dimension > 3 || n % dimension != 0) {
      throw new InvalidInputException(
          "rigid-body modes need 2 or 3 coordinates for each node, not "
              + n
              + " in dimension "
              + dimension);
    }
    requireFinite(coordinates, "the coordinates");
    if (requireFinite(centre, "the centre").length < dimension) {
      throw new InvalidInputException("the centre needs " + dimension + " coordinates");
    }
    double[][] modes = new double[dimension == 2 ? 3 : 6][n];
    for (int node = 0; node < n; node += dimension) {
      for (int i = 0; i < dimension; i++) {
        modes[i][node + i] = 1;
      }

      for (int i = 0; dimension + i < modes.length; i++) {
        int j = (i + 1) % dimension;
        modes[dimension + i][node + i] = centre[j] - coordinates[node + j];
        modes[dimension + i][node + j] = coordinates[node + i] - centre[i];
      }
    }
    return new NullSpace(modes);
  }

  /** Returns the number of vectors. */
  public int dimension() {
    return vectors.length + components;
  }

  /** Returns a copy of one vector, for an operator with this many rows. */
  public double[] vector(int index, int rows) {
    if (vectors.length == 0) {
      double[] ones = new double[rows];
      for (int row = index; row < rows; row += components) {
        ones[row] = 1;
      }
      return ones;
    }
    if (vectors[index].length != rows) {
      throw new InvalidInputException(
          "null-space vector "
              + index
              + " has "
              + vectors[index].length
              + " entries, but the matrix has "
              + rows
              + " rows");
    }
    return vectors[index].clone();
  }

  private static double[] requireFinite(double[] values, String what) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new InvalidInputException("entry " + i + " of " + what + " is " + values[i]);
      }
    }
    return values;
  }
}
