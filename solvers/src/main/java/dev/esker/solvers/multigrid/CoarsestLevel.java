package dev.esker.solvers.multigrid;

import dev.esker.Vector;
import dev.esker.solvers.Solver;

/**
 * The last level, which is solved in double precision: an inverse has the whole range of the
 * condition number.
 *
 * @param transferred the restricted residual and then the correction, in the other levels'
 *     precision
 */
record CoarsestLevel(Hierarchy.Size size, Solver solver, Vector b, Vector x, Vector transferred) {
  /** output = factor A^-1 input, for vectors of any precision. */
  void solve(Vector input, double factor, Vector output) {
    b.local().convertFrom(1, input);
    solver.apply(b, x);
    output.local().convertFrom(factor, x);
  }
}
