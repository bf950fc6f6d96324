package dev.esker.solvers;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * What is known of the quality of a solve's x, beyond its residual. It is immutable, and each
 * {@code with} method returns a changed copy.
 */
public final class Accuracy {
  /** That of a result about which nothing more is known. */
  public static final Accuracy UNKNOWN =
      new Accuracy(Double.NaN, Double.NaN, Double.NaN, 0, List.of());

  private final double backwardError;
  private final double conditionEstimate;
  private final double errorEstimate;
  private final double inconsistency;
  private final List<String> warnings;

  private Accuracy(
      double backwardError,
      double conditionEstimate,
      double errorEstimate,
      double inconsistency,
      List<String> warnings) {
    this.backwardError = backwardError;
    this.conditionEstimate = conditionEstimate;
    this.errorEstimate = errorEstimate;
    this.inconsistency = inconsistency;
    this.warnings = warnings;
  }

  /**
   * Returns the root mean square, over the equations, of |b - A x| / (|A| |x| + |b|): the relative
   * change to each equation's coefficients that would make x exact. It does not depend on how rows
   * or columns are scaled. It is NaN for vectors of a type that is not Esker's.
   */
  public double backwardError() {
    return backwardError;
  }

  /**
   * Returns an estimate of Skeel's condition number: the factor by which a backward error can grow
   * into a relative error of x. CG, GMRES and every preconditioned method give one once they have
   * converged.
   */
  public OptionalDouble conditionEstimate() {
    return known(conditionEstimate);
  }

  /**
   * Returns an estimate of the relative error of x, in its least accurate field, from the same
   * methods.
   */
  public OptionalDouble errorEstimate() {
    return known(errorEstimate);
  }

  /**
   * Returns the share of |b| that was found to lie outside the range of a singular A, or 0. If it
   * is above the tolerance, no x solves the system, and the solve looks for the least-squares one.
   */
  public double inconsistency() {
    return inconsistency;
  }

  /** Returns, as sentences, the reasons to doubt x and what to do about them. */
  public List<String> warnings() {
    return warnings;
  }

  private static OptionalDouble known(double value) {
    return Double.isNaN(value) ? OptionalDouble.empty() : OptionalDouble.of(value);
  }

  public Accuracy withBackwardError(double value) {
    return new Accuracy(value, conditionEstimate, errorEstimate, inconsistency, warnings);
  }

  public Accuracy withEstimates(double condition, double error) {
    return new Accuracy(backwardError, condition, error, inconsistency, warnings);
  }

  public Accuracy withInconsistency(double share) {
    return new Accuracy(backwardError, conditionEstimate, errorEstimate, share, warnings);
  }

  public Accuracy withWarning(String warning) {
    return new Accuracy(
        backwardError,
        conditionEstimate,
        errorEstimate,
        inconsistency,
        Stream.concat(warnings.stream(), Stream.of(warning)).toList());
  }
}
