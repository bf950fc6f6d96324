package dev.esker.solvers.accuracy.internal;

import dev.esker.Vector;
import dev.esker.solvers.Accuracy;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;

/**
 * Estimates the condition number and the error of x, with the preconditioner M in the place of the
 * inverse. The smallest eigenvalue of A M, which CG and GMRES find as they go, says by how much M
 * falls short of it. Each of three estimates is sharper and costlier than the one before, and is
 * made only if that one would raise a warning. One instance serves one set of values of the
 * operator.
 */
public final class ErrorEstimator {
  /** An error is worth a warning if it is this many times the tolerance, and above the least. */
  private static final double SURPRISE = 1000;

  private static final double LEAST_WORRYING = 1e-5;

  /** A measured error comes from a rough solve, which finds most of it but not all. */
  private static final double MARGIN = 3;

  private final BackwardErrorTest test;
  private final BiConsumer<Vector, Vector> preconditioner;

  /** |M w| / |x|, which is found once, as it costs an application of M. */
  private double amplification = Double.NaN;

  public ErrorEstimator(BackwardErrorTest test, BiConsumer<Vector, Vector> preconditioner) {
    this.test = test;
    this.preconditioner = preconditioner;
  }

  /**
   * Adds the estimates to the account of an x that the test has just judged, and a warning if they
   * call for one.
   *
   * @param r the residual of x; it is overwritten
   * @param z a work vector
   * @param measurement solves roughly for the relative error, or gives NaN; it is the last resort
   */
  public Accuracy estimate(
      Accuracy known,
      double smallestEigenvalue,
      double rtol,
      double residual,
      Vector x,
      Vector r,
      Vector z,
      DoubleSupplier measurement) {
    if (Double.isNaN(amplification)) {
      amplification = relativeImage(test.termSizes(), z, x);
    }
    double condition = Math.max(amplification / smallestEigenvalue, 1);
    double worrying = Math.max(SURPRISE * rtol, LEAST_WORRYING);
    double error = condition * known.backwardError();
    double unseen = test.errorOfConstantMode(r, x);
    if (error > worrying) {
      // That bound takes the residual's worst signs. Its real ones are usually far kinder.
      error = Math.min(error, relativeImage(r, z, x) / smallestEigenvalue);
    }
    if (error > worrying) {
      double measured = measurement.getAsDouble();
      error = Double.isNaN(measured) ? error : MARGIN * measured;
    }
    error = Math.max(error, unseen);
    if (error > condition * known.backwardError()) {
      condition = error / known.backwardError();
    }
    if (!Double.isFinite(error)) {
      return known;
    }
    Accuracy estimated = known.withEstimates(condition, error);
    return error > worrying
        ? estimated.withWarning(warning(condition, error, residual, known.backwardError()))
        : estimated;
  }

  /** Returns |M v| / |x| in the worst field. It normalises v, for a preconditioner in float. */
  private double relativeImage(Vector v, Vector z, Vector x) {
    double norm = v.norm();
    if (norm == 0) {
      return 0;
    }
    v.scale(1 / norm);
    preconditioner.accept(v, z);
    return norm * test.relativeSize(z, x);
  }

  private static String warning(
      double condition, double error, double residual, double backwardError) {
    int digits = (int) Math.max(Math.floor(-Math.log10(error)), 0);
    String finding =
        String.format(
            Locale.ROOT,
            "The system is ill-conditioned or singular (condition number about %.0e), so %s of x can be trusted: its relative error may be %.0e.",
            condition,
            digits == 0
                ? "no digit"
                : digits == 1 ? "only about 1 digit" : "only about " + digits + " digits",
            error);
    // The error falls with the residual, until the backward error is down to rounding.
    double gain = Math.min(error / 1e-7, backwardError / (10 * Math.ulp(1.0)));
    if (gain < 10) {
      return finding + " No tolerance would give more in double precision.";
    }
    return finding
        + String.format(
            Locale.ROOT,
            " A relative tolerance of 1e%d (-ksp_rtol) would give about %d.",
            Math.round(Math.log10(residual / gain)),
            Math.max(Math.round(-Math.log10(error / gain)), 1));
  }
}
