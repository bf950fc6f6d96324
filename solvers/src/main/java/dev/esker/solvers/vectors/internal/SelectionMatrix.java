package dev.esker.solvers.vectors.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import java.util.function.IntToDoubleFunction;

/** Matrices with one entry in each row, whose product with a vector picks some of its entries. */
public final class SelectionMatrix {
  private SelectionMatrix() {}

  /** Returns the matrix whose row i has a 1 in column {@code picked[i]}. */
  public static Csr of(int[] picked, int columns) {
    return weighted(picked, columns, _ -> 1);
  }

  /** Returns the matrix whose row i has the weight of column {@code picked[i]} in that column. */
  public static Csr weighted(int[] picked, int columns, IntToDoubleFunction weightOfColumn) {
    double[] weights = new double[picked.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = weightOfColumn.applyAsDouble(picked[i]);
    }
    return Csr.wrap(
        picked.length, columns, Counts.upTo(picked.length + 1), picked.clone(), weights);
  }
}
