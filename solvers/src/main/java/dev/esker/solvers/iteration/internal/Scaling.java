package dev.esker.solvers.iteration.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import java.util.Arrays;

/**
 * A diagonal matrix W, under which a method solves (W A W) y = W r for the correction W y. Its
 * preconditioner becomes W^-1 M W^-1, so the spectrum and any symmetry stay as they were, and only
 * the norm changes: the method measures, and GMRES minimises, |W r|.
 */
public final class Scaling implements AutoCloseable {
  private final Vector weights;
  private final Vector inverse;
  private final Vector scratch;

  /** Takes powers of two, so that scaling rounds nothing. */
  Scaling(LinearOperator a, double[] values) {
    weights = a.newVector();
    inverse = a.newVector();
    scratch = a.newVector();
    weights.setAll(values);
    inverse.setAll(Arrays.stream(values).map(value -> 1 / value).toArray());
  }

  /** v = W v. */
  public void scale(Vector v) {
    v.multiplyEntries(weights, v);
  }

  /** v = W^-1 v. */
  public void unscale(Vector v) {
    v.multiplyEntries(inverse, v);
  }

  /** Returns W^-1 v, in a vector that the next call overwrites. */
  public Vector unscaled(Vector v) {
    scratch.multiplyEntries(inverse, v);
    return scratch;
  }

  /** y = W A W x. */
  public void multiply(LinearOperator a, Vector x, Vector y) {
    scratch.multiplyEntries(weights, x);
    a.apply(scratch, y);
    scale(y);
  }

  /** Returns x + W y, in a vector that the next call overwrites. */
  Vector corrected(Vector x, Vector y) {
    scratch.multiplyEntries(weights, y);
    scratch.axpy(1, x);
    return scratch;
  }

  @Override
  public void close() {
    weights.close();
    inverse.close();
    scratch.close();
  }
}
