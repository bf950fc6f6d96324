package dev.esker.models.internal.problems;

import dev.esker.models.internal.Space;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.internal.Require;

/**
 * The steady lid-driven cavity: Navier-Stokes flow in the unit square, whose top moves at speed 1
 * between its two corners. The fields are u (Q2) and p (Q1).
 */
public final class Cavity {
  /** Newton's method converges from rest up to about this Reynolds number. */
  private static final double FROM_REST = 300;

  private final Flow flow;
  private final double reynolds;

  private Cavity(Flow flow, double reynolds) {
    this.flow = flow;
    this.reynolds = reynolds;
  }

  public static Cavity of(int cells, double reynolds) {
    return new Cavity(
        new Flow(2, cells, false), Require.between(1e-6, 1e6, reynolds, "the Reynolds number"));
  }

  /** Returns the equations, with stages that double the Reynolds number. */
  public NonlinearProblem problem(MatrixType type) {
    Space space = flow.velocity;
    double[] guess = new double[flow.size()];
    for (int i = 1; i < space.nodes(0) - 1; i++) {
      guess[space.unknown(i, space.nodes(1) - 1, 0)] = 1;
    }
    return flow.problem(
        Flow.ramp(FROM_REST, 2, reynolds).stream()
            .map(number -> new Flow.Constants(1 / number, 0, 0))
            .toList(),
        guess,
        type);
  }

  /** Returns the horizontal velocity at equal steps up the line x = 1/2. */
  public double[] centreline(double[] solution) {
    return flow.centreline(solution, 1);
  }

  /** Returns the smallest horizontal velocity on that line, between the nodes too. */
  public double minCentrelineU(double[] solution) {
    return -Flow.peak(flow.centreline(solution, -1));
  }

  public NodalFields fields(double[] solution) {
    return flow.fields(solution, 1);
  }
}
