package dev.esker.solvers.multigrid;

import dev.esker.solvers.Method;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.sparse.Csr;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The source of one solver's prolongations. It is asked again, level by level, for new values. */
interface Coarsening {
  /** The way to the next level, and that level's block size. */
  record Step(DistributedCsr prolongation, int blockSize) {}

  /** Returns the next step, or null if this level is the coarsest. Level 0 is the finest. */
  @Nullable Step coarsen(int level, DistributedCsr a, double[] diagonal, int blockSize);

  /** Brings to the first rank what is needed from this level down, whose rows had these owners. */
  void gather(int level, Ownership rows);

  /**
   * Returns the second level's matrix, if the problem can assemble it for less than the Galerkin
   * product.
   */
  default Optional<Csr> firstCoarseMatrix(Structure structure) {
    return Optional.empty();
  }

  /** Returns the solver for the coarsest level, when the user names none. */
  Method coarseSolver(long rows);
}
