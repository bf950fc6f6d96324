package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.internal.Iteration;
import dev.esker.solvers.internal.ResidualBehaviour;

/**
 * Conjugate gradients (Hestenes and Stiefel, 1952). A step costs one product, one preconditioner
 * application and three reductions. Negative definite systems work too: only a change of sign
 * fails.
 *
 * <p>The flexible form (Notay, 2000) makes each direction conjugate to the last explicitly, for one
 * vector more. It is used unasked under a preconditioner that varies.
 */
class Cg extends KrylovSolver {
  /**
   * The residual norm may stay up for as many steps as there are unknowns, while the error falls.
   */
  private static final ResidualBehaviour PROGRESS = new ResidualBehaviour(Integer.MAX_VALUE, true);

  private final Vector[] pair = new Vector[2];
  private final double[] products = new double[2];

  Cg(Krylov method) {
    super(method);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    boolean flexible = method.type == Krylov.Type.FCG || preconditionerVaries;
    Vector z = work.get(0);
    Vector p = work.get(1);
    Vector image = flexible ? work.get(2) : z;
    pair[0] = r;
    pair[1] = image;
    double previousRho = 0;
    double previousCurvature = 0;
    while (run.continues()) {
      searchDirection(r, z);
      z.dots(pair, flexible && previousRho != 0 ? 2 : 1, products);
      double rho = products[0];
      if (breaksSign(rho, previousRho)) {
        run.stop(StopReason.INDEFINITE_PRECONDITIONER);
        return;
      }
      p.axpby(
          1,
          z,
          previousRho == 0 ? 0 : flexible ? -products[1] / previousCurvature : rho / previousRho);
      operator().apply(p, image);
      double curvature = p.dot(image);
      if (breaksSign(curvature, previousCurvature)) {
        run.stop(isNullVector(p, image) ? StopReason.STAGNATED : StopReason.INDEFINITE_MATRIX);
        return;
      }
      double alpha = rho / curvature;
      if (run.step(r.axpyAndNorm(-alpha, image))) {
        x.axpy(alpha * run.scale(), p);
      }
      previousRho = rho;
      previousCurvature = curvature;
    }
  }

  /** Finds the new part of the next direction. */
  void searchDirection(Vector r, Vector z) {
    precondition(r, z);
  }

  private static boolean breaksSign(double value, double previous) {
    return value == 0 || Math.signum(value) * Math.signum(previous) < 0;
  }

  /**
   * Tells whether A p is mere rounding, so that the sign of its curvature means nothing. It spoils
   * the image.
   */
  private boolean isNullVector(Vector p, Vector image) {
    double gain = image.norm() / p.norm();
    operator().apply(pair[0], image);
    return gain < 1e-10 * image.norm() / pair[0].norm() || Double.isNaN(gain);
  }

  @Override
  protected final ResidualBehaviour residualBehaviour() {
    return PROGRESS;
  }
}
