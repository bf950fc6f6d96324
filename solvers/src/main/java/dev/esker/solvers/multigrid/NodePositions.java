package dev.esker.solvers.multigrid;

import dev.esker.LocalMatrix;
import dev.esker.sparse.Csr;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Recovers the positions of the nodes from the matrix of an elastic body, so that AMG can be given
 * its rotations.
 *
 * <p>For the true positions x, each rotation w x x is free of strain. The strain energy of the
 * rotations, summed over the axes w, is x . K x, where K has the block tr(A_ij) I - A_ij^T in place
 * of A_ij. The traces alone form a Laplacian L, which AMG inverts well with no rotations. So x is
 * the lowest eigenvector of K x = lambda L x, with lambda near 0, and LOBPCG (Knyazev, 2001) finds
 * it in a few dozen steps. Its scale is arbitrary and it is distorted near supports, which costs
 * little: a coarse space needs the rotations only aggregate by aggregate.
 */
final class NodePositions {
  private static final int MOST_STEPS = 40;

  /**
   * The search ends when so many steps in a row each lower the eigenvalue by less than this share,
   * or it is this small. A single slow step is often a pause near the second eigenvalue.
   */
  private static final int SLOW_STEPS = 3;

  private static final double SETTLED = 0.02;

  private static final double EXACT = 1e-6;

  /** With a larger eigenvalue there are no free rotations, as under a vector Laplacian. */
  private static final double LARGEST_EIGENVALUE = 0.1;

  private NodePositions() {}

  /**
   * Returns each node's coordinates in turn, or null if the matrix is not that of an elastic body.
   */
  static double @Nullable [] recover(Csr a, int dimension) {
    var energy = new RotationEnergy(a, dimension);
    double[] traces = energy.laplacian.diagonal();
    double[] diagonal = new double[a.rows()];
    Arrays.setAll(diagonal, row -> traces[row / dimension]);
    try (var l = LocalMatrix.of(energy.laplacian);
        var amg = Amg.smoothedAggregation().build(l);
        var each = new EachComponent(l.rows(), dimension);
        var pair = new LowestEigenpair(energy::multiply, diagonal, each.of(amg::apply))) {
      double eigenvalue = pair.eigenvalue();
      for (int step = 0, slow = 0;
          step < MOST_STEPS && eigenvalue > EXACT && slow < SLOW_STEPS;
          step++) {
        double before = eigenvalue;
        eigenvalue = pair.improve();
        slow = eigenvalue < (1 - SETTLED) * before ? 0 : slow + 1;
      }
      return eigenvalue < LARGEST_EIGENVALUE ? pair.vector() : null;
    }
  }
}
