package dev.esker.models.internal.ice;

import dev.esker.solvers.internal.Require;

/**
 * The shape and the bed of an experiment, over a square of this side in metres. Sea level is at 0.
 */
public record IceSheet(Experiment experiment, double side) {
  /** ISMIP-HOM A and C (Pattyn et al., 2008), and a grounded dome inside a floating shelf. */
  public enum Experiment {
    A,
    C,
    SHELF
  }

  static final double ICE_WEIGHT = 910 * 9.81;
  static final double WATER_WEIGHT = 1028 * 9.81;

  private static final double SEA_BED = -500;
  private static final double SLOPE_A = Math.tan(Math.toRadians(0.5));
  private static final double SLOPE_C = Math.tan(Math.toRadians(0.1));

  public static IceSheet of(Experiment experiment, double kilometres) {
    return new IceSheet(
        experiment, 1000 * Require.between(0.1, 1e5, kilometres, "the length in km"));
  }

  public boolean endsInOcean() {
    return experiment == Experiment.SHELF;
  }

  private double bumps(double x, double y) {
    return Math.sin(2 * Math.PI * x / side) * Math.sin(2 * Math.PI * y / side);
  }

  public double thickness(double x, double y) {
    return switch (experiment) {
      case A -> 1000 - 500 * bumps(x, y);
      case C -> 1000;
      case SHELF ->
          200 + 1800 * Math.exp(-25 * (Math.pow(x / side - 0.5, 2) + Math.pow(y / side - 0.5, 2)));
    };
  }

  public double surface(double x, double y) {
    return switch (experiment) {
      case A -> -x * SLOPE_A;
      case C -> -x * SLOPE_C;
      case SHELF -> thickness(x, y) + Math.max(SEA_BED, floatingBase(x, y));
    };
  }

  private double floatingBase(double x, double y) {
    return -ICE_WEIGHT / WATER_WEIGHT * thickness(x, y);
  }

  /** Returns beta, in Pa a / m. Under A the bed is frozen, and has no unknowns. */
  double friction(double x, double y) {
    return switch (experiment) {
      case A -> 0;
      case C -> 1000 + 1000 * bumps(x, y);
      case SHELF -> floatingBase(x, y) < SEA_BED ? 1000 : 0;
    };
  }
}
