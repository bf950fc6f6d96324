package dev.esker.sparse;

import dev.esker.error.InvalidInputException;
import dev.esker.sparse.internal.Parallel;
import dev.esker.sparse.internal.RowAssembly;
import dev.esker.sparse.internal.RowSum;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Threaded sums and products, row by row (Gustavson, 1978). Patterns do not depend on values. */
final class Products {
  private Products() {}

  static double[] times(Csr a, double[] x) {
    if (x.length != a.columns()) {
      throw new InvalidInputException("cannot multiply a " + a + " by " + x.length + " values");
    }
    int[] rowStart = a.rowStart();
    int[] columnIndex = a.columnIndex();
    double[] values = a.values();
    double[] y = new double[a.rows()];
    Parallel.forRows(
        rowStart,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            double sum = 0;
            for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
              sum += values[k] * x[columnIndex[k]];
            }
            y[row] = sum;
          }
        });
    return y;
  }

  static Csr plus(Csr a, double factor, Csr b) {
    if (a.rows() != b.rows() || a.columns() != b.columns()) {
      throw new InvalidInputException("cannot add a " + a + " and a " + b);
    }
    return assemble(
        a,
        a.columns(),
        () ->
            (row, sum) -> {
              addRow(1, a, row, sum);
              addRow(factor, b, row, sum);
            });
  }

  static Csr times(Csr a, Csr b) {
    requireConforming(a, b);
    Csr byBlocks = BlockProducts.multiply(a, null, b);
    return byBlocks != null
        ? byBlocks
        : assemble(a, b.columns(), () -> (row, sum) -> addProductRow(a, b, row, sum));
  }

  static Csr triple(Csr r, Csr a, Csr p) {
    requireConforming(r, a);
    requireConforming(a, p);
    int[] groupOf = groups(p);
    if (groupOf != null) {
      return assemble(r, p.columns(), () -> (row, sum) -> addGrouped(r, a, groupOf, row, sum));
    }
    Csr byBlocks = BlockProducts.multiply(r, a, p);
    if (byBlocks != null) {
      return byBlocks;
    }
    return assemble(
        r,
        p.columns(),
        () -> {
          var left = new RowSum(a.columns());
          return (row, sum) -> {
            addProductRow(r, a, row, left);
            left.drainProduct(p.rowStart(), p.columnIndex(), p.values(), sum);
          };
        });
  }

  /**
   * Returns each row's column, or -1 for an empty row, if the matrix only says which group each row
   * is in.
   */
  private static int @Nullable [] groups(Csr p) {
    if (p.entries() > p.rows()) {
      return null;
    }
    int[] groupOf = new int[p.rows()];
    for (int row = 0; row < groupOf.length; row++) {
      int at = p.rowStart()[row];
      int length = p.rowStart()[row + 1] - at;
      if (length > 1 || (length == 1 && p.values()[at] != 1)) {
        return null;
      }
      groupOf[row] = length == 0 ? -1 : p.columnIndex()[at];
    }
    return groupOf;
  }

  private static void addGrouped(Csr r, Csr a, int[] groupOf, int row, RowSum sum) {
    int[] columns = a.columnIndex();
    double[] values = a.values();
    for (int j = r.rowStart()[row]; j < r.rowStart()[row + 1]; j++) {
      int member = r.columnIndex()[j];
      double factor = r.values()[j];
      for (int k = a.rowStart()[member], end = a.rowStart()[member + 1]; k < end; k++) {
        if (groupOf[columns[k]] >= 0) {
          sum.add(groupOf[columns[k]], factor * values[k]);
        }
      }
    }
  }

  private static void addProductRow(Csr a, Csr b, int row, RowSum sum) {
    sum.addRows(
        a.columnIndex(),
        a.values(),
        a.rowStart()[row],
        a.rowStart()[row + 1],
        b.rowStart(),
        b.columnIndex(),
        b.values());
  }

  private static void addRow(double factor, Csr a, int row, RowSum sum) {
    sum.add(factor, a.columnIndex(), a.values(), a.rowStart()[row], a.rowStart()[row + 1]);
  }

  private static Csr assemble(Csr left, int columns, Supplier<RowAssembly.RowSource> source) {
    var rows = new RowAssembly(left.rowStart(), columns, source);
    return new Csr(columns, rows.rowStart, rows.columnIndex, rows.values);
  }

  private static void requireConforming(Csr a, Csr b) {
    if (a.columns() != b.rows()) {
      throw new InvalidInputException("cannot multiply a " + a + " by a " + b);
    }
  }
}
