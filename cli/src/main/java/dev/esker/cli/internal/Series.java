package dev.esker.cli.internal;

import dev.esker.Vector;
import dev.esker.solvers.SolveResult;
import java.util.List;

/** Right-hand sides that are solved in turn on one set-up. */
interface Series {
  boolean hasNext();

  /**
   * Sets the next right-hand side, and the guess for it. The first guess is zero unless this
   * changes it.
   */
  void next(Vector b, Vector x);

  /** Takes that solve's outcome, and may keep the array. Returns whether to go on. */
  boolean accept(SolveResult result, double[] solution);

  /**
   * Returns the series of given right-hand sides, each from zero, that adds their solutions to a
   * list.
   */
  static Series of(List<double[]> rightHandSides, List<double[]> solutions) {
    return new Series() {
      private int done;

      @Override
      public boolean hasNext() {
        return done < rightHandSides.size();
      }

      @Override
      public void next(Vector b, Vector x) {
        b.setAll(rightHandSides.get(done));
        if (done > 0) {
          x.fill(0);
        }
      }

      @Override
      public boolean accept(SolveResult result, double[] solution) {
        solutions.add(solution);
        done++;
        return true;
      }
    };
  }
}
