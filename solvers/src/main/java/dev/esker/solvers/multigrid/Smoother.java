package dev.esker.solvers.multigrid;

import dev.esker.Vector;

/** The relaxation of one level. It stores the level's matrix, in the numbering that suits it. */
interface Smoother {
  LevelOperator matrix();

  Numbering numbering();

  /** Overwrites x with the result of one or more steps from zero. */
  void presmooth(Vector b, Vector x, int steps);

  /** Does {@link #presmooth}, and overwrites r with b - A x. */
  default void presmoothAndFindResidual(Vector b, Vector x, int steps, Vector r) {
    presmooth(b, x, steps);
    matrix().residual(b, x, r);
  }

  /** Improves x by one or more steps, which are the transposes of those of {@link #presmooth}. */
  void postsmooth(Vector b, Vector x, int steps);

  String view();
}
