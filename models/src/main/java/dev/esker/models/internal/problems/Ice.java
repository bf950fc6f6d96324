package dev.esker.models.internal.problems;

import dev.esker.LinearOperator;
import dev.esker.error.InvalidInputException;
import dev.esker.models.internal.Assembler;
import dev.esker.models.internal.Mesh;
import dev.esker.models.internal.Space;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Coordinates;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Structure;
import dev.esker.solvers.internal.Require;
import dev.esker.solvers.newton.NonlinearSystem;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Ice flow by the first-order Stokes equations with Glen's law, as in Chen et al. (2019), on
 * trilinear cells of an extruded mesh. The unknowns are the two horizontal velocities in metres a
 * year, numbered up each vertical line in turn.
 */
public final class Ice {
  public enum Experiment {
    /** ISMIP-HOM A (Pattyn et al., 2008): a periodic slab, frozen to a bumpy bed. */
    A,
    /** ISMIP-HOM C: a periodic slab that slides on a bed of varying friction. */
    C,
    /**
     * A grounded dome whose ice spreads afloat, over four fifths of the area, to an ocean front on
     * each side.
     */
    SHELF
  }

  private static final int MOST_LAYERS = 200;

  /**
   * What each stage adds to the square of the strain rate, in 1 / a^2, so that the viscosity is
   * finite.
   */
  private static final List<Double> REGULARISATIONS = List.of(1e-4, 1e-6, 1e-8, 1e-10);

  private final IceSheet sheet;
  private final int cells;
  private final int layers;
  private final Space space;

  /** The lines along x or y, and the unknowns on each, that periodicity and a frozen bed leave. */
  private final int lines;

  private final int lineSize;

  private Ice(IceSheet sheet, int cells, int layers) {
    this.sheet = sheet;
    this.cells = cells;
    this.layers = layers;
    space =
        new Space(
            new Mesh(
                new int[] {layers, cells, cells}, new double[] {1, sheet.side(), sheet.side()}),
            1,
            2);
    lines = sheet.endsInOcean() ? cells + 1 : cells;
    lineSize = 2 * (sheet.experiment() == Experiment.A ? layers : layers + 1);
  }

  /** Returns an experiment on a square, with cells x cells x layers cells. */
  public static Ice of(Experiment experiment, double kilometres, int cells, int layers) {
    Require.between(0.1, 1e5, kilometres, "the length in km");
    if (cells < 4 || layers < 1 || layers > MOST_LAYERS) {
      throw new InvalidInputException(
          "the mesh needs at least 4 cells along an edge and 1 to "
              + MOST_LAYERS
              + " layers, not "
              + cells
              + " and "
              + layers);
    }
    Counts.checked(
        (long) Math.min(4 * (3.0 * layers + 1) * Math.pow(3.0 * cells + 1, 2), 1e18), "entries");
    return new Ice(new IceSheet(experiment, 1000 * kilometres), cells, layers);
  }

  private int size() {
    return lines * lines * lineSize;
  }

  /** Returns the index of an unknown's line along x (0) or y (1). */
  private int index(int unknown, int axis) {
    return axis == 0 ? unknown / lineSize % lines : unknown / lineSize / lines;
  }

  /**
   * Returns the equations, from rest, with stages that lower the regularisation of the viscosity.
   */
  public NonlinearProblem problem() {
    Csr unfolding = unfolding();
    List<Equations> stages =
        REGULARISATIONS.stream().map(value -> new Equations(value, unfolding)).toList();
    double[] rest = new double[size()];
    return new NonlinearProblem(stages, rest, stages.getFirst().step(rest));
  }

  /**
   * Returns Newton's system at a solution from another mesh with as many layers, interpolated to
   * this one.
   */
  public Problem stepFrom(Ice other, double[] solution) {
    if (other.layers != layers || !other.sheet.equals(sheet)) {
      throw new InvalidInputException(
          "the two meshes must be of one experiment, and have equally many layers");
    }
    double[] given = other.atNodes(solution);
    double[] state = new double[size()];
    double ratio = (double) other.cells / cells;
    for (int unknown = 0; unknown < state.length; unknown++) {
      double x = ratio * index(unknown, 0);
      double y = ratio * index(unknown, 1);
      int i = Math.min((int) x, other.cells - 1);
      int j = Math.min((int) y, other.cells - 1);
      for (int corner = 0; corner < 4; corner++) {
        double weight = (corner % 2 == 0 ? i + 1 - x : x - i) * (corner < 2 ? j + 1 - y : y - j);
        state[unknown] +=
            weight
                * given[
                    other.space.unknown(layers + 1, i + corner % 2, j + corner / 2)
                        - lineSize
                        + unknown % lineSize];
      }
    }
    return new Equations(REGULARISATIONS.getLast(), unfolding()).step(state);
  }

  /** Returns the matrix that gives the velocity at every node from the unknowns. */
  private Csr unfolding() {
    CsrBuilder builder = Csr.builder(space.size(), size()).reserve(space.size());
    int frozen = 2 * (layers + 1) - lineSize;
    for (int row = 0; row < space.size(); row++) {
      int inLine = row % (lineSize + frozen) - frozen;
      if (inLine >= 0) {
        builder.add(
            row,
            (space.index(row, 2) % lines * lines + space.index(row, 1) % lines) * lineSize + inLine,
            1);
      }
    }
    return builder.build();
  }

  private double[] atNodes(double[] solution) {
    return unfolding().times(solution);
  }

  private Structure structure() {
    double spacing = sheet.side() / cells;
    double[] plan =
        IntStream.range(0, size())
            .mapToDouble(unknown -> spacing * index(unknown, unknown % 2))
            .toArray();
    return Structure.none()
        .withBlockSize(2)
        .withLines(() -> IntStream.range(0, size()).map(unknown -> unknown / lineSize).toArray())
        .withCoordinates(() -> Coordinates.of(2, plan))
        .withNearNullSpace(() -> NullSpace.rigidBody(2, plan));
  }

  private final class Equations implements NonlinearSystem {
    private final double regularisation;
    private final Csr unfolding;

    Equations(double regularisation, Csr unfolding) {
      this.regularisation = regularisation;
      this.unfolding = unfolding;
    }

    @Override
    public double[] residual(double[] x) {
      double[] velocity = unfolding.times(x);
      return unfolding
          .transpose()
          .times(
              new Assembler(space)
                  .vector(() -> new IceCell(space, sheet, velocity, regularisation)::residual));
    }

    private Csr matrix(double[] x) {
      double[] velocity = unfolding.times(x);
      Csr whole =
          new Assembler(space)
              .matrix(() -> new IceCell(space, sheet, velocity, regularisation)::jacobian);
      return size() == space.size() ? whole : whole.galerkin(unfolding);
    }

    @Override
    public LinearOperator jacobian(double[] x) {
      return AssembledOperator.of(matrix(x), structure());
    }

    Problem step(double[] x) {
      return new Problem(
          matrix(x), Arrays.stream(residual(x)).map(value -> -value).toArray(), structure());
    }
  }

  /** Returns the largest velocity along x on the surface. */
  public double maxSurfaceSpeed(double[] solution) {
    double[] velocity = atNodes(solution);
    return IntStream.range(0, (cells + 1) * (cells + 1))
        .mapToDouble(line -> velocity[space.unknown(layers, line, 0)])
        .max()
        .orElseThrow();
  }

  /**
   * Returns that velocity at equal steps along x: at a quarter of the way along y, or on the shelf
   * at half.
   */
  public double[] surfaceProfile(double[] solution) {
    double[] velocity = atNodes(solution);
    return IntStream.rangeClosed(0, cells)
        .mapToDouble(i -> velocity[space.unknown(layers, i, cells / (sheet.endsInOcean() ? 2 : 4))])
        .toArray();
  }

  /**
   * Returns the velocity and each node's elevation, on a box that stands for the ice with a height
   * of 1 km.
   */
  public NodalFields fields(double[] solution) {
    double[] velocity = atNodes(solution);
    var mesh =
        new Mesh(new int[] {cells, cells, layers}, new double[] {sheet.side(), sheet.side(), 1000});
    var grid = new Space(mesh, 1, 1);
    double[] vectors = new double[3 * grid.size()];
    double[] elevation = new double[grid.size()];
    for (int node = 0; node < grid.size(); node++) {
      System.arraycopy(
          velocity,
          space.unknown(grid.index(node, 2), grid.index(node, 0), grid.index(node, 1)),
          vectors,
          3 * node,
          2);
      double x = grid.index(node, 0) * mesh.cellSize(0);
      double y = grid.index(node, 1) * mesh.cellSize(1);
      elevation[node] =
          sheet.surface(x, y) - (1 - (double) grid.index(node, 2) / layers) * sheet.thickness(x, y);
    }
    var fields = new NodalFields(grid, 1);
    fields.add("velocity", new Space(mesh, 1, 3), vectors, 0, 1);
    fields.add("elevation", grid, elevation, 0, 1);
    return fields;
  }
}
