package dev.esker.models.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.EntryArrays;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Interpolation between nested spaces, for geometric multigrid. */
public final class Prolongations {
  private Prolongations() {}

  /**
   * Returns the prolongations, finest first, down to the given degree and then through coarser
   * meshes. On a window they have the rank's own rows, and global columns.
   *
   * @param leastCells the fewest cells along the first axis that a coarser mesh may have
   * @param fixedOf the fixed unknowns of a space, which are never mixed with free ones
   */
  public static List<Csr> hierarchy(
      Space finest, int degree, int leastCells, Function<Space, boolean[]> fixedOf) {
    List<Space> spaces = spaces(finest, degree, leastCells);
    List<boolean[]> fixed = spaces.stream().map(fixedOf).toList();
    return IntStream.range(1, spaces.size())
        .mapToObj(
            level -> {
              Space coarse = spaces.get(level);
              Space fine = spaces.get(level - 1);
              Csr p = between(coarse, fixed.get(level), fine, fixed.get(level - 1));
              return fine.mesh().isWindow() ? new Owned(fine).rowsOf(p, new Owned(coarse)) : p;
            })
        .toList();
  }

  /** Returns the spaces of such a hierarchy, finest first. */
  static List<Space> spaces(Space finest, int degree, int leastCells) {
    List<Space> spaces = new ArrayList<>(List.of(finest));
    Space fine = finest;
    while (fine.degree() > degree
        || (fine.mesh().canCoarsen() && fine.mesh().whole().cells(0) >= 2 * leastCells)) {
      fine =
          new Space(
              fine.degree() > degree ? fine.mesh() : fine.mesh().coarsened(),
              degree,
              fine.components());
      spaces.add(fine);
    }
    return spaces;
  }

  /**
   * Returns the interpolation from one space to another of the same components that contains it.
   */
  public static Csr between(Space coarse, Space fine) {
    return between(coarse, new boolean[coarse.size()], fine, new boolean[fine.size()]);
  }

  private static Csr between(Space coarse, boolean[] coarseFixed, Space fine, boolean[] fineFixed) {
    Csr scalar = alongAxis(coarse, fine, 0);
    for (int axis = 1; axis < fine.mesh().dimension(); axis++) {
      scalar = kronecker(alongAxis(coarse, fine, axis), scalar, (_, _) -> true);
    }
    double[] ones = new double[fine.components()];
    Arrays.fill(ones, 1);
    return kronecker(
        scalar, Csr.ofDiagonal(ones), (row, column) -> fineFixed[row] == coarseFixed[column]);
  }

  /** Returns the values of the coarse shape functions at the fine nodes, in one dimension. */
  private static Csr alongAxis(Space coarse, Space fine, int axis) {
    int cells = coarse.mesh().cells(axis);
    int perCell = (fine.whole().nodes(axis) - 1) / coarse.mesh().whole().cells(axis);
    int shift = fine.firstNode(axis) - coarse.mesh().firstCell(axis) * perCell;
    CsrBuilder builder = Csr.builder(fine.nodes(axis), coarse.nodes(axis));
    for (int i = 0; i < fine.nodes(axis); i++) {
      int cell = Math.min((i + shift) / perCell, cells - 1);
      for (int node = 0; node <= coarse.degree(); node++) {
        double value =
            Lagrange.value(coarse.degree(), node, (double) (i + shift - cell * perCell) / perCell);
        if (Math.abs(value) > 1e-12) {
          builder.add(i, cell * coarse.degree() + node, value);
        }
      }
    }
    return builder.build();
  }

  private interface Filter {
    boolean keeps(int row, int column);
  }

  private static Csr kronecker(Csr outer, Csr inner, Filter filter) {
    int rows = outer.rows() * inner.rows();
    int[] rowStart = new int[rows + 1];
    long work = (long) outer.entries() * inner.entries();
    Parallel.forRange(
        rows,
        work,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            rowStart[row + 1] = kroneckerRow(outer, inner, row, filter, null, 0);
          }
        });
    var all = new EntryArrays(Counts.accumulate(rowStart));
    Parallel.forRange(
        rows,
        work,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            kroneckerRow(outer, inner, row, filter, all, rowStart[row]);
          }
        });
    return Csr.wrap(rows, outer.columns() * inner.columns(), rowStart, all.columnIndex, all.values);
  }

  /**
   * Writes a row from {@code start}, or only counts it if there are no arrays; returns its length.
   */
  private static int kroneckerRow(
      Csr outer, Csr inner, int row, Filter filter, @Nullable EntryArrays into, int start) {
    int at = start;
    int i = row / inner.rows();
    int j = row % inner.rows();
    for (int k = outer.rowStart()[i]; k < outer.rowStart()[i + 1]; k++) {
      for (int l = inner.rowStart()[j]; l < inner.rowStart()[j + 1]; l++) {
        int column = outer.columnIndex()[k] * inner.columns() + inner.columnIndex()[l];
        if (filter.keeps(row, column)) {
          if (into != null) {
            into.columnIndex[at] = column;
            into.values[at] = outer.values()[k] * inner.values()[l];
          }
          at++;
        }
      }
    }
    return at - start;
  }
}
