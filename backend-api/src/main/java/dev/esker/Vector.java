package dev.esker;

import dev.esker.error.InvalidInputException;

/**
 * All that a Krylov method knows of a vector. Operands must be of the same kind, size, precision
 * and place. Where a coefficient of this vector is 0, its old values are not read.
 */
public interface Vector extends Placeable, AutoCloseable {
  /** Returns the number of entries that this process holds. */
  int size();

  /** Returns this process's entries as a vector of their own, which shares them. */
  default LocalVector local() {
    throw new InvalidInputException(
        "this needs a LocalVector or a GlobalVector, not a " + getClass().getName());
  }

  /** Returns a copy of this process's entries, fetching them from a device if need be. */
  double[] toArray();

  /** Replaces this process's entries. */
  void setAll(double[] values);

  void fill(double value);

  /** this = alpha this. */
  void scale(double alpha);

  /** this = alpha x + beta this. */
  void axpby(double alpha, Vector x, double beta);

  /** this += alpha x. */
  default void axpy(double alpha, Vector x) {
    axpby(alpha, x, 1);
  }

  /** this = x. */
  default void copyFrom(Vector x) {
    axpby(1, x, 0);
  }

  /** this += alpha x; returns the new 2-norm, from the same pass. */
  double axpyAndNorm(double alpha, Vector x);

  /** this = beta this + the sum of alpha[k] x[k] for k below {@code count}, in one pass. */
  void combine(double[] alpha, Vector[] x, int count, double beta);

  /** Does {@link #combine}, and returns the new 2-norm, from the same pass. */
  double combineAndNorm(double[] alpha, Vector[] x, int count, double beta);

  /** this[i] = d[i] x[i]; x may be this vector. */
  void multiplyEntries(Vector d, Vector x);

  double dot(Vector x);

  /** result[k] = x[k] . this for k below {@code count}, in one reduction. */
  void dots(Vector[] x, int count, double[] result);

  /** Returns the 2-norm, even where its square would overflow or underflow. */
  double norm();

  /** Releases the memory. Closing twice is harmless. */
  @Override
  void close();
}
