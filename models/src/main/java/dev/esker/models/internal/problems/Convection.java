package dev.esker.models.internal.problems;

import dev.esker.error.InvalidInputException;
import dev.esker.models.internal.Space;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.internal.Require;

/**
 * Steady Boussinesq flow in a unit box that is hot at x = 0, cold at x = 1 and otherwise insulated,
 * with no slip. The fields are u (Q2), p (Q1) and t (Q1). The unknown velocities are in units of
 * viscosity over side; those that are reported, in units of thermal diffusivity over side.
 */
public final class Convection {
  /** Newton's method converges from pure conduction up to about this Rayleigh number. */
  private static final double FROM_REST = 2e4;

  private final Flow flow;
  private final double rayleigh;
  private final double prandtl;

  private Convection(Flow flow, double rayleigh, double prandtl) {
    this.flow = flow;
    this.rayleigh = rayleigh;
    this.prandtl = prandtl;
  }

  public static Convection of(int dimension, int cells, double rayleigh, double prandtl) {
    if (dimension != 2 && dimension != 3) {
      throw new InvalidInputException("the dimension must be 2 or 3, not " + dimension);
    }
    return new Convection(
        new Flow(dimension, cells, true),
        Require.between(0, 1e10, rayleigh, "the Rayleigh number"),
        Require.between(1e-6, 1e9, prandtl, "the Prandtl number"));
  }

  /** Returns the equations, with stages that multiply the Rayleigh number by 5. */
  public NonlinearProblem problem(MatrixType type) {
    Space space = flow.scalar;
    double[] guess = new double[flow.size()];
    for (int node = 0; node < space.size(); node++) {
      guess[flow.temperatureStart() + node] = 1 - space.index(node, 0) / (space.nodes(0) - 1.0);
    }
    return flow.problem(
        Flow.ramp(FROM_REST, 5, rayleigh).stream()
            .map(number -> new Flow.Constants(1, number / prandtl, 1 / prandtl))
            .toList(),
        guess,
        type);
  }

  /** Returns the velocity along x at equal steps up the vertical line through the middle. */
  public double[] centreline(double[] solution) {
    return flow.centreline(solution, prandtl);
  }

  /** Returns the largest such velocity, between the nodes too. */
  public double maxCentrelineU(double[] solution) {
    return Flow.peak(centreline(solution));
  }

  public NodalFields fields(double[] solution) {
    return flow.fields(solution, prandtl);
  }
}
