package dev.esker.solvers.multigrid;

import dev.esker.sparse.Csr;

/**
 * A user's own way to coarsen a matrix, for {@link Multigrid#coarsenedBy}. Esker forms the Galerkin
 * products, decides when to stop, and runs the cycle on any back end.
 */
@FunctionalInterface
public interface Coarsening {
  /**
   * Returns the prolongation from the next level: a matrix with the rows of {@code a}, and a column
   * for each coarse unknown. If it keeps over 85% of the unknowns, or none, this level is the
   * coarsest. An update of the solver keeps the prolongations.
   *
   * @param a the level's matrix; across ranks, this rank's diagonal block
   * @param blockSize the consecutive unknowns at each node. The next level keeps it if it divides
   *     the number of columns, and else has 1.
   * @param level 0 for the finest
   */
  Csr prolongation(Csr a, int blockSize, int level);
}
