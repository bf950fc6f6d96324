package dev.esker.solvers.accuracy.internal;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.vectors.internal.Workspace;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The fields of a system, whose unknowns may be in different units. */
final class Fields implements AutoCloseable {

  private final int count;

  /** For each field, 1 in its unknowns and 0 in the others; none if there is only one. */
  private final Workspace masks;

  private boolean prepared;

  /** Null if there is only one. */
  private final int @Nullable [] fieldOf;

  /** Takes the operator's own fields or else, from the entries, a saddle point's two. */
  Fields(LinearOperator a, @Nullable DistributedCsr entries) {

    masks = new Workspace(a::newVector);
    Structure structure = Structure.of(a);
    if (structure.fieldNames().size() > 1) {
      count = structure.fieldNames().size();
      fieldOf = new int[a.rows()];
      for (int field = 1; field < count; field++) {
        for (int unknown : structure.unknowns(field)) {
          fieldOf[unknown] = field;
        }
      }
    } else if (entries != null && entries.hasZeroDiagonal()) {
      count = 2;
      fieldOf =
          Arrays.stream(entries.diagonalBlock().sharedDiagonal().values())
              .mapToInt(entry -> entry == 0 ? 1 : 0)
              .toArray();
    } else {
      count = 1;
      fieldOf = null;
    }
  }

  /** Sets v to 1 in a field, and to 0 in the others. */
  void setIndicator(int field, Vector v) {
    if (fieldOf == null) {
      v.fill(1);
    } else {
      v.copyFrom(mask(field));
    }
  }

  void prepare() {
    if (!prepared && fieldOf != null) {
      double[] values = new double[fieldOf.length];
      for (int field = 0; field < count; field++) {
        for (int i = 0; i < values.length; i++) {
          values[i] = fieldOf[i] == field ? 1 : 0;
        }
        masks.get(field).setAll(values);
      }
    }
    prepared = true;
  }

  private Vector mask(int field) {
    prepare();
    return masks.get(field);
  }

  /**
   * Adds to each entry of y about the largest |x| of its field: the fourth root of sum x^8 / sum
   * x^4, which a device finds with no transfer.
   */
  void addLargest(Vector x, Vector y, Vector scratch) {
    for (int field = 0; field < count; field++) {
      if (count > 1) {
        scratch.multiplyEntries(mask(field), x);
      } else {
        scratch.copyFrom(x);
      }
      double norm = scratch.norm();
      if (norm > 0) {
        scratch.scale(1 / norm);
        scratch.multiplyEntries(scratch, scratch);
        double ofSquares = scratch.norm();
        scratch.multiplyEntries(scratch, scratch);
        double largest = norm * Math.sqrt(scratch.norm() / ofSquares);
        setIndicator(field, scratch);
        y.axpy(largest, scratch);
      }
    }
  }

  /**
   * Returns the largest |e| / |x| of a field, in the 2-norm. A field in which x is 0 is left out.
   */
  double worstRatio(Vector e, Vector x, Vector scratch) {
    if (count == 1) {
      return e.norm() / x.norm();
    }
    double worst = 0;
    for (int field = 0; field < count; field++) {
      scratch.multiplyEntries(mask(field), x);
      double size = scratch.norm();
      scratch.multiplyEntries(mask(field), e);
      worst = size == 0 ? worst : Math.max(worst, scratch.norm() / size);
    }
    return worst;
  }

  @Override
  public void close() {
    masks.close();
  }
}
