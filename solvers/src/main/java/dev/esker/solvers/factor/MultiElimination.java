package dev.esker.solvers.factor;

import dev.esker.LinearOperator;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.block.Field;
import dev.esker.solvers.block.Schur;
import dev.esker.solvers.block.SchurApproximation;
import dev.esker.solvers.block.SchurComplement;
import dev.esker.solvers.graph.internal.Patterns;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.internal.Require;
import dev.esker.solvers.internal.Wrapper;
import dev.esker.solvers.relaxation.Jacobi;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Multi-elimination ILU (Saad, 1996). Each level eliminates a set of unknowns that do not touch one
 * another, exactly and in parallel, and drops the small entries of what is left. Another method
 * takes the last level. An update keeps the sets and the patterns. Each setter returns a changed
 * copy.
 */
public final class MultiElimination implements Method {
  private static final int MOST_LEVELS = 16;

  private final int levels;
  private final double dropTolerance;
  private final Method last;

  private MultiElimination(int levels, double dropTolerance, Method last) {
    this.levels = Require.within(1, MOST_LEVELS, levels, "the number of levels");
    this.dropTolerance = Require.fraction(dropTolerance, "the drop tolerance");
    this.last = last;
  }

  /** Eliminates on so many levels, up to 16, and then uses {@code last}. */
  public static MultiElimination of(int levels, Method last) {
    return new MultiElimination(levels, 1e-3, last);
  }

  /** Sets the |a_ij| / sqrt|a_ii a_jj| below which an entry is dropped; by default 1e-3. */
  public MultiElimination dropTolerance(double value) {
    return new MultiElimination(levels, value, last);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new Wrapper("meilu", a -> level(a, levels)).start(operator);
  }

  private Solver level(LinearOperator operator, int left) {
    Csr a = Operators.structured(operator, "multi-elimination").assemble();
    Require.nonzeroDiagonal(a, "multi-elimination");
    var chosen = new Groups(independentSet(Patterns.symmetrised(a)), 2);
    Method rest = left == 1 ? last : reduced -> level(reduced, left - 1);
    return Schur.full(
            Field.of(Jacobi.diagonal(), chosen.members(0)), Field.of(rest, chosen.members(1)))
        .approximation(new Dropping())
        .build(operator);
  }

  /**
   * Labels the set 0 and the others 1. A row far longer than most stays out, because it would fill
   * the rest.
   */
  private static int[] independentSet(Csr a) {
    int[] label = new int[a.rows()];
    double longest = 10.0 * a.entries() / Math.max(a.rows(), 1);
    for (int row = 0; row < label.length; row++) {
      label[row] = a.rowStart()[row + 1] - a.rowStart()[row] > longest ? 1 : label[row];
      for (int k = a.rowStart()[row]; label[row] == 0 && k < a.rowStart()[row + 1]; k++) {
        label[a.columnIndex()[k]] = a.columnIndex()[k] == row ? 0 : 1;
      }
    }
    return label;
  }

  /**
   * The exact complement of a diagonal block, without the entries that were small in the first one.
   */
  private final class Dropping implements SchurApproximation {
    private @Nullable Csr pattern;

    @Override
    public StructuredOperator of(SchurComplement complement) {
      try (StructuredOperator exact = SchurApproximation.selfp().of(complement)) {
        Csr s = exact.assemble();
        double[] roots =
            Arrays.stream(s.diagonal()).map(entry -> Math.sqrt(Math.abs(entry))).toArray();
        Csr old = pattern;
        pattern =
            Operators.byRows(
                s.rowStart(),
                s.columns(),
                () ->
                    (row, sum) -> {
                      for (int k = s.rowStart()[row]; k < s.rowStart()[row + 1]; k++) {
                        int column = s.columnIndex()[k];
                        if (old == null
                            ? Math.abs(s.values()[k]) >= dropTolerance * roots[row] * roots[column]
                            : Arrays.binarySearch(
                                    old.columnIndex(),
                                    old.rowStart()[row],
                                    old.rowStart()[row + 1],
                                    column)
                                >= 0) {
                          sum.add(column, s.values()[k]);
                        }
                      }
                    });
        return complement.approximatedBy(pattern);
      }
    }
  }
}
