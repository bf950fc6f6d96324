package dev.esker.models.internal;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Structure;
import dev.esker.solvers.probing.ProbePatterns;
import dev.esker.sparse.Csr;
import java.util.Arrays;

/**
 * A nearly incompressible cantilever in plane strain, 8 long and 1 deep, that its own weight bends.
 * The shear modulus is 1, and Poisson's ratio 0.4999. Displacements u are Q2, and pressures p are
 * constant in each cell. The displacements at the clamped end are eliminated.
 */
public final class Beam {
  private static final int LENGTH = 8;
  private static final int MOST_CELLS = 500;
  private static final double POISSON_RATIO = 0.4999;
  private static final double WEIGHT = 1e-4;

  private final Space displacement;
  private final CellPressures system;

  private Beam(int cells) {
    displacement =
        new Space(new Mesh(new int[] {LENGTH * cells, cells}, new double[] {LENGTH, 1}), 2, 2);
    boolean[] fixed = new boolean[displacement.size()];
    displacement.markFace(fixed, 0, false, 0);
    displacement.markFace(fixed, 0, false, 1);
    system = new CellPressures(displacement, fixed, displacement.mesh().cellCount());
  }

  /** Takes the number of square cells through the depth. */
  public static Beam of(int cells) {
    if (cells < 1 || cells > MOST_CELLS) {
      throw new InvalidInputException(
          "the number of cells must be from 1 to " + MOST_CELLS + ", not " + cells);
    }
    return new Beam(cells);
  }

  /**
   * Returns the system, for a weight of 1e-4 in each unit of area. The probing pattern of its Schur
   * complement couples cells that touch.
   */
  public AssembledSystem system() {
    Mesh mesh = displacement.mesh();
    int count = mesh.cellCount();
    double[] compliance = new double[count];
    Arrays.fill(
        compliance,
        -mesh.cellSize(0) * mesh.cellSize(1) * (1 - 2 * POISSON_RATIO) / (2 * POISSON_RATIO));
    Csr a = Form.of(new Terms(2).shear(0, 1, null), 3, displacement).assemble();
    double[] load =
        Form.of(new Terms(2).mass(0, 1, -WEIGHT, null), 3, displacement)
            .times(NullSpace.constants().vector(0, displacement.size()));
    Structure solid =
        Structure.none()
            .withBlockSize(2)
            .withNearNullSpace(
                () ->
                    NullSpace.rigidBody(
                        2,
                        Arrays.copyOf(
                            system.vector(displacement.coordinates(), compliance),
                            system.first())));
    Structure pressure =
        Structure.none()
            .withAuxiliary(Auxiliary.PATTERN, () -> ProbePatterns.stencil(count, mesh.cells(0), 9));
    return new AssembledSystem(
        system.matrix(a, system.divergence(), Csr.ofDiagonal(compliance)),
        system.vector(load, new double[count]),
        Structure.none().withField("u", system.first(), solid).withField("p", count, pressure));
  }

  /** Returns the upward displacement of the middle of the free end. */
  public double tipDeflection(double[] solution) {
    return system
        .field(solution, new double[displacement.size()])[
        displacement.unknown(displacement.nodes(0) - 1, displacement.nodes(1) / 2, 0) + 1];
  }
}
