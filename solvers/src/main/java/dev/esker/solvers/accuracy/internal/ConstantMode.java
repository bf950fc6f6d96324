package dev.esker.solvers.accuracy.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;

/**
 * The error along the constant vector v of the first field. In a body or a network that is only
 * weakly grounded, v is so nearly a null vector that it leaves no trace in the residual's norm, and
 * a Krylov method never finds its eigenvalue. The Galerkin correction (v . r) / (v . A v) shows it.
 */
final class ConstantMode {
  /** Below this share of the sizes of its terms, v . A v is rounding, and A is singular. */
  private static final double SINGULAR = 1e-15;

  private final Fields fields;

  /** v . A v, or NaN if it says nothing: A v changes sign, or is zero. */
  private final double energy;

  /** Takes two work vectors. */
  ConstantMode(LinearOperator a, Fields fields, Vector v, Vector product) {
    this.fields = fields;
    Entrywise.multiplyByNoise(1, constant(v), v);
    a.apply(v, product);
    double rounding = SINGULAR * product.norm() * v.norm();
    a.apply(constant(v), product);
    double signed = v.dot(product);
    v.fill(0);
    Entrywise.addMagnitudes(1, product, v);
    product.fill(1);
    double unsigned = v.dot(product);
    energy = Math.abs(signed) > Math.max(0.5 * unsigned, rounding) ? signed : Double.NaN;
  }

  private Vector constant(Vector v) {
    fields.setIndicator(0, v);
    return v;
  }

  /** Returns the size, relative to x, of the correction along v for a residual r. */
  double relativeError(Vector r, Vector x, Vector v, Vector scratch) {
    if (Double.isNaN(energy)) {
      return 0;
    }
    v.scale(constant(v).dot(r) / energy);
    return fields.worstRatio(v, x, scratch);
  }
}
