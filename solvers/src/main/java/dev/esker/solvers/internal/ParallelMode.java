package dev.esker.solvers.internal;

/** How a solver treats a matrix that is distributed over ranks. */
public enum ParallelMode {
  /** It works on the distributed matrix itself. */
  DISTRIBUTED,
  /** Each rank runs it on its own diagonal block. */
  BLOCK_JACOBI,
  /** It must stay exact, so the matrix is gathered and the first rank runs it. */
  AGGLOMERATED
}
