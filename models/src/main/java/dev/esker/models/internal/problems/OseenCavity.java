package dev.esker.models.internal.problems;

import dev.esker.error.InvalidInputException;
import dev.esker.models.internal.CellPressures;
import dev.esker.models.internal.Form;
import dev.esker.models.internal.Mesh;
import dev.esker.models.internal.PointValues;
import dev.esker.models.internal.Space;
import dev.esker.models.internal.Terms;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Structure;
import dev.esker.solvers.internal.Require;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Oseen equations in the cavity [-1, 1]^2, whose whole top, corners included, moves at speed 1.
 * The wind is the vortex (2 y (1 - x^2), -2 x (1 - y^2)). Velocities u are Q1, and pressures p are
 * constant in each cell, with jumps penalised inside each group of 2 x 2 cells (Silvester and
 * Kechkar, 1990). The velocities on the walls are no unknowns, nor is the last cell's pressure,
 * which is 0.
 */
public final class OseenCavity {
  private static final int MOST_CELLS = 2048;
  private static final int GAUSS_POINTS = 3;
  private static final double STABILISATION = 0.25;

  private final int cells;
  private final double viscosity;
  private final Space velocity;
  private final CellPressures system;

  private OseenCavity(int cells, double viscosity) {
    this.cells = cells;
    this.viscosity = viscosity;
    velocity = new Space(new Mesh(new int[] {cells, cells}, new double[] {2, 2}), 1, 2);
    system = new CellPressures(velocity, velocity.boundary(), cells * cells - 1);
  }

  /**
   * Takes an even number of cells along an edge. Siefert and de Sturler (2006) use a viscosity of
   * 0.1.
   */
  public static OseenCavity of(int cells, double viscosity) {
    if (cells < 2 || cells > MOST_CELLS || cells % 2 != 0) {
      throw new InvalidInputException(
          "the number of cells must be even, and from 2 to " + MOST_CELLS + ", not " + cells);
    }
    return new OseenCavity(cells, Require.between(1e-6, 1e6, viscosity, "the viscosity"));
  }

  public Problem problem() {
    Mesh mesh = velocity.mesh();
    // The mesh starts at the origin, so its coordinates are 1 more than the cavity's.
    List<PointValues> wind =
        List.of(
            PointValues.sample(mesh, GAUSS_POINTS, at -> 2 * (at[1] - 1) * at[0] * (2 - at[0])),
            PointValues.sample(mesh, GAUSS_POINTS, at -> -2 * (at[0] - 1) * at[1] * (2 - at[1])));
    var terms = new Terms(2);
    IntStream.range(0, 2)
        .forEach(i -> terms.diffusion(0, i, viscosity, null).advection(0, i, wind));
    Csr a = Form.of(terms, GAUSS_POINTS, velocity).assemble();
    Csr b = system.divergence();
    double[] backwards = Arrays.stream(lid()).map(value -> -value).toArray();
    Structure flow =
        Structure.none()
            .withBlockSize(2)
            .withProlongations(() -> system.prolongations(2, Space::boundary));
    double[] mass = new double[cells * cells - 1];
    Arrays.fill(mass, -area() / viscosity);
    return new Problem(
        system.matrix(a, b, jumps()),
        system.vector(a.times(backwards), b.times(backwards)),
        Structure.none()
            .withField("u", system.first(), flow)
            .withField(
                "p",
                mass.length,
                Structure.none().withAuxiliary(Auxiliary.SCHUR_MASS, () -> Csr.ofDiagonal(mass))));
  }

  private double area() {
    return 4.0 / cells / cells;
  }

  private Csr jumps() {
    CsrBuilder d = Csr.builder(cells * cells, cells * cells);
    for (int cell = 0; cell < cells * cells; cell++) {
      int i = cell % cells;
      int j = cell / cells;
      d.add(cell, cell, -2).add(cell, j * cells + (i ^ 1), 1).add(cell, (j ^ 1) * cells + i, 1);
    }
    return d.build().scaled(STABILISATION * area());
  }

  private double[] lid() {
    double[] given = new double[velocity.size()];
    for (int i = 0; i <= cells; i++) {
      given[velocity.unknown(i, cells, 0)] = 1;
    }
    return given;
  }

  /** Returns the horizontal velocity at equal steps up the line x = 0. */
  public double[] centreline(double[] solution) {
    double[] u = system.field(solution, lid());
    return IntStream.rangeClosed(0, cells)
        .mapToDouble(j -> u[velocity.unknown(cells / 2, j, 0)])
        .toArray();
  }

  /** Returns the velocity, over coordinates from the lower left corner. */
  public NodalFields fields(double[] solution) {
    var fields = new NodalFields(velocity, 1);
    fields.add("velocity", velocity, system.field(solution, lid()), 0, 1);
    return fields;
  }
}
