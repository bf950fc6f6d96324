package dev.esker.solvers.internal;

/** How a solver meets a matrix that is spread over ranks. */
public enum Reach {
  /** It works on the spread matrix itself. */
  ALL_RANKS,

  /** Each rank runs it on its own diagonal block, which makes it block Jacobi. */
  OWN_BLOCK,

  /** It must stay exact, so the first rank runs it on the whole matrix. */
  FIRST_RANK
}
