package dev.esker.solvers.accuracy.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ranks;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The fields of a system, whose unknowns may be in different units. */
final class Fields {
  private final Ranks ranks;
  private final int count;

  /** Null if there is only one. */
  private final int @Nullable [] fieldOf;

  /** Takes the operator's own fields or else, from the entries, a saddle point's two. */
  Fields(LinearOperator a, @Nullable DistributedCsr entries) {
    ranks = Ranks.of(a);
    Structure structure = Structure.of(a);
    if (structure.fieldNames().size() > 1) {
      count = structure.fieldNames().size();
      fieldOf = new int[a.rows()];
      for (int field = 1; field < count; field++) {
        for (int unknown : structure.unknowns(field)) {
          fieldOf[unknown] = field;
        }
      }
    } else {
      double[] diagonal = entries == null ? new double[0] : entries.diagonalBlock().diagonal();
      count = ranks.any(hasZero(diagonal)) ? 2 : 1;
      fieldOf =
          count == 1
              ? null
              : Arrays.stream(diagonal).mapToInt(entry -> entry == 0 ? 1 : 0).toArray();
    }
  }

  private static boolean hasZero(double[] values) {
    for (double value : values) {
      if (value == 0) {
        return true;
      }
    }
    return false;
  }

  int of(int unknown) {
    return fieldOf == null ? 0 : fieldOf[unknown];
  }

  /** Sets v to 1 in the first field, and to 0 in the others. */
  void setIndicatorOfFirst(Vector v) {
    if (fieldOf == null) {
      v.fill(1);
    } else {
      v.setAll(IntStream.of(fieldOf).mapToDouble(field -> field == 0 ? 1 : 0).toArray());
    }
  }

  /** Returns the largest |x| in each field. */
  double[] largest(double[] x) {
    double[] largest = new double[count];
    for (int i = 0; i < x.length; i++) {
      largest[of(i)] = Math.max(largest[of(i)], Math.abs(x[i]));
    }
    Arrays.setAll(largest, field -> ranks.max(largest[field]));
    return largest;
  }

  /**
   * Returns the largest |e| / |x| of a field, in the 2-norm. A field in which x is 0 is left out.
   */
  double worstRatio(Vector e, Vector x) {
    if (count == 1) {
      return e.norm() / x.norm();
    }
    double[] errors = Entrywise.read(e);
    double[] values = Entrywise.read(x);
    double[] largest = largest(values);
    double[] squares = new double[2 * count];
    for (int i = 0; i < values.length; i++) {
      double error = errors[i] / largest[of(i)];
      double value = values[i] / largest[of(i)];
      squares[2 * of(i)] += error * error;
      squares[2 * of(i) + 1] += value * value;
    }
    ranks.sum(squares, squares.length);
    return IntStream.range(0, count)
        .filter(field -> largest[field] > 0)
        .mapToDouble(field -> Math.sqrt(squares[2 * field] / squares[2 * field + 1]))
        .max()
        .orElse(Double.NaN);
  }
}
